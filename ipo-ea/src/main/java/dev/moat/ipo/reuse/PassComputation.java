package dev.moat.ipo.reuse;

import dev.moat.ipo.query.BodyOf;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The result of a later pass, and the methods whose code it read. */
record PassComputation<T>(CachedPass<T> pass) implements Computation<CachedPass.Result<T>> {
  @Override
  public CachedPass.Result<T> compute(QueryRecorder recorder) {
    return new CachedPass.Result<>(pass.run(recorder), readIn(recorder.queries()));
  }

  @Override
  public void write(CachedPass.Result<T> result, Encoder out) {
    pass.write(result.value(), out);
  }

  @Override
  public CachedPass.Result<T> read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    return new CachedPass.Result<>(pass.read(in), readIn(queries));
  }

  private static List<MethodRef> readIn(Collection<Query<?>> queries) {
    List<MethodRef> read = new ArrayList<>();
    for (Query<?> query : queries) {
      if (query instanceof BodyOf body) {
        read.add(body.context().method());
      }
    }
    return List.copyOf(read);
  }
}
