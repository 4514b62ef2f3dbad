package dev.moat.optimizer.jar;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a launch script before what a {@link ZipOutputStream} writes, and makes the offsets count
 * from the start of the file, as {@code zip -A} does. The JVM opens a zip64 file in no other way.
 */
final class Preamble extends OutputStream {
  // The zip64 records (APPNOTE 4.3.14 and 4.3.15), for which ZipEntry has no constants.
  private static final int END64_SIGNATURE = 0x06064b50;
  private static final int END64_OFFSET = 48;
  private static final int END64_SIZE = 56;
  private static final int LOCATOR_OFFSET = 8;
  private static final int LOCATOR_SIZE = 20;

  private static final int LONGEST_NAME = 0xffff;

  private final OutputStream file;
  private final int shift;
  private @Nullable ByteArrayOutputStream directory;

  Preamble(OutputStream file, byte[] script) throws IOException {
    this.file = file;
    this.shift = script.length;
    file.write(script);
  }

  /** What comes before the first entry. A native launcher may hold a header's signature too. */
  static byte[] read(InputStream markable, Predicate<String> isEntry) throws IOException {
    ByteArrayOutputStream seen = new ByteArrayOutputStream();
    int lastFour = 0;
    while (Integer.reverseBytes(lastFour) != ZipEntry.LOCSIG || !isEntry.test(nameIn(markable))) {
      int next = markable.read();
      if (next < 0) {
        throw new ZipException("it has no local header");
      }
      seen.write(next);
      lastFour = lastFour << Byte.SIZE | next;
    }
    return Arrays.copyOf(seen.toByteArray(), seen.size() - Integer.BYTES);
  }

  /** Looks ahead at the name in a local header whose signature has just been read. */
  private static String nameIn(InputStream markable) throws IOException {
    markable.mark(ZipEntry.LOCHDR + LONGEST_NAME);
    byte[] header = new byte[ZipEntry.LOCHDR];
    markable.readNBytes(header, Integer.BYTES, header.length - Integer.BYTES);
    byte[] name = markable.readNBytes(littleEndian(header).getChar(ZipEntry.LOCNAM));
    markable.reset();
    return new String(name, UTF_8);
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Says that the last entry is closed, and that the central directory follows. */
  void startDirectory() {
    directory = new ByteArrayOutputStream();
  }

  @Override
  public void write(int value) throws IOException {
    (directory == null ? file : directory).write(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    (directory == null ? file : directory).write(bytes, offset, length);
  }

  @Override
  public void close() throws IOException {
    try (file) {
      if (directory != null) {
        file.write(shifted(directory.toByteArray()));
      }
    }
  }

  /** A jar is too small for any offset to need 64 bits. */
  private byte[] shifted(byte[] bytes) {
    ByteBuffer records = littleEndian(bytes);
    int at = 0;
    while (records.getInt(at) == ZipEntry.CENSIG) {
      shift(records, at + ZipEntry.CENOFF);
      at +=
          ZipEntry.CENHDR
              + records.getChar(at + ZipEntry.CENNAM)
              + records.getChar(at + ZipEntry.CENEXT)
              + records.getChar(at + ZipEntry.CENCOM);
    }
    if (records.getInt(at) == END64_SIGNATURE) {
      shift(records, at + END64_OFFSET);
      shift(records, at + END64_SIZE + LOCATOR_OFFSET);
      at += END64_SIZE + LOCATOR_SIZE;
    }
    shift(records, at + ZipEntry.ENDOFF);
    return bytes;
  }

  private void shift(ByteBuffer records, int at) {
    records.putInt(at, records.getInt(at) + shift);
  }
}
