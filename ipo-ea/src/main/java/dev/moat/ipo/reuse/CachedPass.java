package dev.moat.ipo.reuse;

import dev.moat.ipo.query.Facts;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.List;

/** A later pass over one body, whose results are cached like those of the bottom-up pass. */
public interface CachedPass<T> {
  /** Writes whatever else the result depends on, beside the body and the facts. */
  void describe(Encoder out);

  T run(Facts facts);

  void write(T result, Encoder out);

  T read(Decoder in);

  /** A result, and the methods whose code was looked at for it. */
  record Result<T>(T value, List<MethodRef> read) {}
}
