package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Solved;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.SummaryCodec;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Gives each summary the hash by which its callers' entries know it. Thread-safe. */
final class Stamps {
  /** Many methods share a few small summaries, whose hashes are worth remembering. */
  private static final int SMALL_SUMMARY_BYTES = 64;

  private final boolean hashing;
  private final Map<ByteBuffer, Digest> smallHashes = new ConcurrentHashMap<>();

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
    Digest hash =
        bytes.length > SMALL_SUMMARY_BYTES
            ? Digest.of(bytes)
            : smallHashes.computeIfAbsent(ByteBuffer.wrap(bytes), key -> Digest.of(bytes));
    return new Stamped(solved, hash, settled);
  }
}
