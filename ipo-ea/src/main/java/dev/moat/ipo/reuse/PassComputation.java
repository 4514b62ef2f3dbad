package dev.moat.ipo.reuse;

import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** The result of a later pass, and the methods whose code it read. */
record PassComputation<T>(CachedPass<T> pass) implements Computation<CachedPass.Result<T>> {
  @Override
  public CachedPass.Result<T> compute(QueryRecorder recorder) {
    return new CachedPass.Result<>(pass.run(recorder), Query.reads(recorder.queries()));
  }

  @Override
  public void write(CachedPass.Result<T> result, Encoder out) {
    pass.write(result.value(), out);
  }

  @Override
  public CachedPass.Result<T> read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    return new CachedPass.Result<>(pass.read(in), Query.reads(queries));
  }
}
