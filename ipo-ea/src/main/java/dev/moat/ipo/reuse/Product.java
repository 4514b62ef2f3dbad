package dev.moat.ipo.reuse;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** How one kind of result is made, stored and read back. */
interface Product<T> {
  T compute(Recorder recorder);

  /** Whether a run of another tier may use the result too. */
  default boolean holdsInAnyTier(T result) {
    return false;
  }

  void write(T result, Encoder out);

  T read(Decoder in, Collection<Question> questions, boolean anyTier);
}
