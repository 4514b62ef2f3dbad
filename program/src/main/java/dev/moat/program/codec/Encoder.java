package dev.moat.program.codec;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes values as bytes. Numbers are variable-length, and a string that was written before becomes
 * a back reference. Different sequences of values of one layout give different bytes.
 */
public final class Encoder {
  static final int NULL_STRING = 0;
  static final int NEW_STRING = 1;
  static final int FIRST_REFERENCE = 2;

  private final Map<String, Integer> strings = new HashMap<>(32);
  private byte[] bytes = new byte[512];
  private int size;

  public Encoder number(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      bytes[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  public Encoder flag(boolean value) {
    return number(value ? 1 : 0);
  }

  public Encoder string(@Nullable String value) {
    if (value == null) {
      return number(NULL_STRING);
    }
    Integer earlier = strings.putIfAbsent(value, strings.size());
    if (earlier != null) {
      return number(FIRST_REFERENCE + (long) earlier);
    }
    number(NEW_STRING).number(value.length());
    // Not UTF-8, which cannot hold the lone surrogates that class files may.
    reserve(value.length() * 3);
    byte[] out = bytes;
    int end = size;
    for (int i = 0; i < value.length(); i++) {
      int rest = value.charAt(i);
      while (rest > 0x7F) {
        out[end++] = (byte) (rest | 0x80);
        rest >>>= 7;
      }
      out[end++] = (byte) rest;
    }
    size = end;
    return this;
  }

  public Encoder method(MethodRef method) {
    return string(method.owner()).string(method.name()).string(method.descriptor());
  }

  public Encoder field(FieldRef field) {
    return string(field.owner()).string(field.name()).string(field.descriptor());
  }

  public Encoder digest(Digest digest) {
    reserve(2 * Long.BYTES);
    ByteBuffer.wrap(bytes, size, 2 * Long.BYTES).putLong(digest.high()).putLong(digest.low());
    size += 2 * Long.BYTES;
    return this;
  }

  /** Writes bytes that another encoder made. */
  public Encoder block(byte[] block) {
    number(block.length).reserve(block.length);
    System.arraycopy(block, 0, bytes, size, block.length);
    size += block.length;
    return this;
  }

  public Encoder integers(int[] values) {
    number(values.length);
    for (int value : values) {
      number(value);
    }
    return this;
  }

  /** Writes the size, then each item. */
  public <T> Encoder list(Collection<T> items, Consumer<T> writer) {
    number(items.size());
    items.forEach(writer);
    return this;
  }

  public int size() {
    return size;
  }

  /** A weak hash of what was written since the encoder had some size. */
  public int hashFrom(int start) {
    return ByteBuffer.wrap(bytes, start, size - start).hashCode();
  }

  /**
   * Whether what was written since the encoder had some size is at the same place in some bytes.
   */
  public boolean agreesFrom(int start, byte[] other) {
    return size <= other.length && Arrays.equals(bytes, start, size, other, start, size);
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  public Digest toDigest() {
    return Digest.of(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
