package dev.moat.ipo.reuse;

import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** How one kind of result is made, stored and read back. */
interface Computation<T> {
  T compute(QueryRecorder recorder);

  /** Whether a run of another tier may use the result too. */
  default boolean holdsInAnyTier(T result) {
    return false;
  }

  void write(T result, Encoder out);

  T read(Decoder in, Collection<Query<?>> queries, boolean anyTier);
}
