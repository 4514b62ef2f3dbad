package dev.moat.program.memo;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** How values of one type become bytes, and back. */
public record ValueCodec<V>(BiConsumer<V, Encoder> writer, Function<Decoder, V> reader) {
  public static final ValueCodec<String> STRING =
      new ValueCodec<>((text, out) -> out.string(text), Decoder::string);
  public static final ValueCodec<MethodRef> METHOD =
      new ValueCodec<>((method, out) -> out.method(method), Decoder::method);
  public static final ValueCodec<Boolean> FLAG =
      new ValueCodec<>((flag, out) -> out.flag(flag), Decoder::flag);

  public Encoder write(V value, Encoder out) {
    writer.accept(value, out);
    return out;
  }

  public V read(Decoder in) {
    return reader.apply(in);
  }

  public ValueCodec<List<V>> list() {
    return new ValueCodec<>(
        (values, out) -> out.list(values, value -> write(value, out)),
        in -> in.list(() -> read(in)));
  }
}
