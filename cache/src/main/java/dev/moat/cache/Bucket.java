package dev.moat.cache;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Digest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.CRC32C;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * The entries about one class. They are stored together because they are wanted together, and
 * because they repeat the same names, which compress well.
 *
 * <p>The stored form is a CRC-32C of the key and the rest, the plain length, and then the deflated
 * entries, oldest first, each as its slot, its length and its bytes.
 */
final class Bucket {
  /** A slot keeps the entries for this many different bodies, class paths or JDKs. */
  private static final int MAX_PER_SLOT = 16;

  private static final int MAX_BYTES = 64 << 20;
  private static final int HEADER_BYTES = 2 * Integer.BYTES;
  private static final int ENTRY_HEADER_BYTES = Long.BYTES + Integer.BYTES;

  /** What an entry takes in memory beyond its bytes. */
  private static final int ENTRY_OVERHEAD = 120;

  private final Set<Entry> entries = new LinkedHashSet<>();
  private final Map<Long, List<Entry>> slots = new HashMap<>();
  private int bytes;

  /** One result. Entries are compared by identity. */
  static final class Entry {
    final long slot;
    final byte[] data;

    Entry(long slot, byte[] data) {
      this.slot = slot;
      this.data = data;
    }
  }

  /** The entries of a slot, newest first. */
  synchronized List<byte[]> find(long slot) {
    List<Entry> found = slots.getOrDefault(slot, List.of());
    List<byte[]> data = new ArrayList<>(found.size());
    for (int i = found.size() - 1; i >= 0; i--) {
      data.add(found.get(i).data);
    }
    return data;
  }

  synchronized void add(Entry entry) {
    List<Entry> slot = slots.computeIfAbsent(entry.slot, key -> new ArrayList<>(1));
    for (Entry other : slot) {
      if (Arrays.equals(other.data, entry.data)) {
        return;
      }
    }
    slot.add(entry);
    entries.add(entry);
    bytes += ENTRY_HEADER_BYTES + entry.data.length;
    if (slot.size() > MAX_PER_SLOT) {
      remove(slot.get(0));
    }
    while (bytes > MAX_BYTES) {
      remove(entries.iterator().next());
    }
  }

  private void remove(Entry entry) {
    requireNonNull(slots.get(entry.slot)).remove(entry);
    entries.remove(entry);
    bytes -= ENTRY_HEADER_BYTES + entry.data.length;
  }

  synchronized int weight() {
    return bytes + (entries.size() + 1) * ENTRY_OVERHEAD;
  }

  byte[] pack(Digest key) {
    return pack(key, Deflater.BEST_SPEED);
  }

  synchronized byte[] pack(Digest key, int level) {
    ByteBuffer plain = ByteBuffer.allocate(bytes);
    entries.forEach(entry -> plain.putLong(entry.slot).putInt(entry.data.length).put(entry.data));
    // Deflate never grows its input by as much as this.
    ByteBuffer packed =
        ByteBuffer.allocate(HEADER_BYTES + bytes + bytes / 100 + 64).putInt(0).putInt(bytes);
    Deflater deflater = new Deflater(level);
    try {
      deflater.setInput(plain.flip());
      deflater.finish();
      deflater.deflate(packed);
    } finally {
      deflater.end();
    }
    byte[] data = Arrays.copyOf(packed.array(), packed.position());
    ByteBuffer.wrap(data).putInt(checksum(key, data));
    return data;
  }

  /** The bucket that was packed under a key, or null if the bytes are damaged. */
  static @Nullable Bucket unpack(Digest key, byte[] data) {
    ByteBuffer packed = ByteBuffer.wrap(data);
    if (data.length < HEADER_BYTES || packed.getInt() != checksum(key, data)) {
      return null;
    }
    Inflater inflater = new Inflater();
    try {
      ByteBuffer plain = ByteBuffer.allocate(Objects.checkIndex(packed.getInt(), MAX_BYTES + 1));
      inflater.setInput(packed);
      inflater.inflate(plain);
      Bucket bucket = new Bucket();
      for (plain.flip(); plain.hasRemaining(); ) {
        long slot = plain.getLong();
        byte[] entry = new byte[Objects.checkIndex(plain.getInt(), plain.remaining() + 1)];
        plain.get(entry);
        bucket.add(new Entry(slot, entry));
      }
      return bucket;
    } catch (DataFormatException | RuntimeException e) {
      return null;
    } finally {
      inflater.end();
    }
  }

  private static int checksum(Digest key, byte[] data) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(2 * Long.BYTES).putLong(key.high()).putLong(key.low()).flip());
    crc.update(data, Integer.BYTES, data.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
