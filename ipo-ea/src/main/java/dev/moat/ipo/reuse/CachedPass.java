package dev.moat.ipo.reuse;

import dev.moat.ipo.query.BodyOf;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.Query;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.Set;

/** A later pass over one body, whose results are cached like those of the bottom-up pass. */
public interface CachedPass<T> {
  /** Writes whatever else the result depends on, beside the body and the facts. */
  void describe(Encoder out);

  T run(Facts facts);

  void write(T result, Encoder out);

  T read(Decoder in);

  /** A result, and the queries about other methods that it rests on. */
  record Result<T>(T value, List<Query<?>> reads) {
    public boolean readCodeOf(Set<MethodRef> methods) {
      return reads.stream()
          .anyMatch(
              query -> query instanceof BodyOf body && methods.contains(body.context().method()));
    }
  }
}
