package dev.moat.report.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a file that a person wrote, in UTF-8 or, with a byte-order mark, UTF-16. */
public final class TextFile {
  private static final int MAX_BYTES = 64 << 20;

  private TextFile() {}

  public static String read(Path file) {
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new UserError(file + ": larger than the limit of 64 MB");
      }
      String start = new String(bytes, 0, Math.min(2, bytes.length), StandardCharsets.ISO_8859_1);
      Charset charset =
          start.equals("\u00ff\u00fe") || start.equals("\u00fe\u00ff")
              ? StandardCharsets.UTF_16
              : StandardCharsets.UTF_8;
      String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new UserError(file + ": not a text file in UTF-8");
    } catch (IOException e) {
      throw new UserError(file, e);
    }
  }
}
