package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Solved;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.SummaryCodec;
import java.util.List;
import java.util.function.Consumer;

/** Gives each summary the hash by which its callers' entries know it. Thread-safe. */
final class Stamps {
  private final boolean hashing;

  Stamps(boolean hashing) {
    this.hashing = hashing;
  }

  /** Hands on the bytes that it hashes, if it hashes any. */
  Stamped stamp(Solved solved, List<Unit> settled, Consumer<byte[]> encoding) {
    if (!hashing) {
      return new Stamped(solved, null, settled);
    }
    byte[] bytes = SummaryCodec.write(solved.summary(), new Encoder()).toBytes();
    encoding.accept(bytes);
    return new Stamped(solved, Digest.of(bytes), settled);
  }
}
