package dev.moat.program.codec;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.NameTable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Encoder} wrote. Bytes that it did not write end in a runtime exception. */
public final class Decoder {
  private final byte[] bytes;
  private final List<String> strings = new ArrayList<>();
  private int position;

  public Decoder(byte[] bytes) {
    this.bytes = bytes;
  }

  public long number() {
    long value = unsigned();
    return (value >>> 1) ^ -(value & 1);
  }

  public int integer() {
    return Math.toIntExact(number());
  }

  public boolean flag() {
    return number() != 0;
  }

  public String string() {
    return requireNonNull(stringOrNull());
  }

  public @Nullable String stringOrNull() {
    int code = integer();
    if (code != Encoder.NEW_STRING) {
      return code == Encoder.NULL_STRING ? null : strings.get(code - Encoder.FIRST_REFERENCE);
    }
    char[] chars = new char[count()];
    for (int i = 0; i < chars.length; i++) {
      chars[i] = (char) (bytes[position] >= 0 ? bytes[position++] : unsigned());
    }
    String value = NameTable.shared(new String(chars));
    strings.add(value);
    return value;
  }

  public MethodRef method() {
    return new MethodRef(string(), string(), string());
  }

  public FieldRef field() {
    return new FieldRef(string(), string(), string());
  }

  public Digest digest() {
    ByteBuffer buffer = ByteBuffer.wrap(bytes, position, 2 * Long.BYTES);
    position += 2 * Long.BYTES;
    return new Digest(buffer.getLong(), buffer.getLong());
  }

  public byte[] block() {
    int length = count();
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public int[] integers() {
    int[] values = new int[count()];
    for (int i = 0; i < values.length; i++) {
      values[i] = integer();
    }
    return values;
  }

  public <T> List<T> list(Supplier<T> reader) {
    int count = count();
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(reader.get());
    }
    return List.copyOf(items);
  }

  /** Each item takes a byte at least, so a damaged count cannot ask for much memory. */
  public int count() {
    return Objects.checkIndex(integer(), bytes.length - position + 1);
  }

  private long unsigned() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[position++];
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }
}
