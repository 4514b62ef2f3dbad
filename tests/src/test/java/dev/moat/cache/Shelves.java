package dev.moat.cache;

import dev.moat.program.codec.Digest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import java.util.zip.DeflaterInputStream;
import java.util.zip.InflaterInputStream;

/** Opens and seals the stored form of a shelf, so that damage gets past its checksum. */
public final class Shelves {
  private static final int HEADER_BYTES = 2 * Integer.BYTES;

  private Shelves() {}

  public static byte[] plain(byte[] stored) throws IOException {
    return new InflaterInputStream(new ByteArrayInputStream(stored, HEADER_BYTES, stored.length))
        .readAllBytes();
  }

  public static byte[] stored(Digest key, byte[] plain) throws IOException {
    byte[] packed = new DeflaterInputStream(new ByteArrayInputStream(plain)).readAllBytes();
    return withChecksum(
        key,
        ByteBuffer.allocate(Integer.BYTES + packed.length)
            .putInt(plain.length)
            .put(packed)
            .array());
  }

  public static byte[] withChecksum(Digest key, byte[] rest) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(2 * Long.BYTES).putLong(key.high()).putLong(key.low()).flip());
    crc.update(rest);
    return ByteBuffer.allocate(Integer.BYTES + rest.length)
        .putInt((int) crc.getValue())
        .put(rest)
        .array();
  }

  /** What is left of a stored shelf after reading and writing it, or null if it is refused. */
  public static byte[] rewritten(Digest key, byte[] stored) {
    Bucket bucket = Bucket.unpack(key, stored);
    return bucket == null ? null : bucket.pack(key);
  }
}
