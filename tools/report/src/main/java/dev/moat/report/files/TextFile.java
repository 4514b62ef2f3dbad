package dev.moat.report.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/**
 * Reads a file that a person wrote, in UTF-8 or, with a byte-order mark, UTF-16. A byte that fits
 * neither, such as an accent of Windows-1252, becomes the replacement character.
 */
public final class TextFile {
  private static final int MAX_BYTES = 64 << 20;

  private TextFile() {}

  /**
   * The text of a file.
   *
   * @throws UserError if it cannot be read, is too large or is binary
   */
  public static String read(Path file) {
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new UserError(file + ": larger than the limit of 64 MB");
      }
      String text = decode(bytes);
      if (text.indexOf('\0') >= 0) {
        throw new UserError(file + ": not a text file in UTF-8, or UTF-16 with a byte-order mark");
      }
      return text;
    } catch (IOException e) {
      throw new UserError(file, e);
    }
  }

  /** The text of a file that has been read already, without its byte-order mark. */
  public static String decode(byte[] bytes) throws IOException {
    try (BOMInputStream in =
        BOMInputStream.builder()
            .setByteArray(bytes)
            .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
            .get()) {
      return new String(in.readAllBytes(), in.hasBOM() ? in.getBOMCharsetName() : "UTF-8");
    }
  }

  /** The text of a resource of Moat that lies beside a class. */
  public static String resource(Class<?> neighbour, String name) {
    try (InputStream in = requireNonNull(neighbour.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
