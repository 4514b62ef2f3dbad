package dev.moat.ipo.query;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.lang.reflect.Constructor;
import java.util.List;

/** The stored form of a query: the place of its kind among those permitted, then its own bytes. */
public final class QueryCodec {
  private static final List<Class<?>> KINDS = List.of(Query.class.getPermittedSubclasses());
  private static final List<? extends Constructor<?>> READERS =
      KINDS.stream().map(QueryCodec::reader).toList();

  private QueryCodec() {}

  public static void write(Query<?> query, Encoder out) {
    query.write(out.number(KINDS.indexOf(query.getClass())));
  }

  public static Query<?> read(Decoder in) {
    try {
      return (Query<?>) READERS.get(in.integer()).newInstance(in);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("a malformed query", e);
    }
  }

  private static Constructor<?> reader(Class<?> kind) {
    try {
      return kind.getDeclaredConstructor(Decoder.class);
    } catch (NoSuchMethodException e) {
      throw new LinkageError(kind + " needs a constructor that takes a Decoder", e);
    }
  }
}
