package dev.moat.program.memo;

import dev.moat.program.codec.Digest;
import org.jspecify.annotations.Nullable;

/** One result in the dependency graph, with an edge to each result that it read. */
public final class MemoNode {
  /** Stands for whatever read nothing that an edit can change. No edge leads to it. */
  public static final MemoNode CONSTANT = new MemoNode(new MemoNode[0], 0);

  /** In the order of first reading. */
  final MemoNode[] reads;

  /** Spreads nodes over the slots of a {@link ReadRecorder}. */
  final int spread;

  volatile Standing standing = Standing.CURRENT;

  /** Set if it is an answer of a {@link Probe}. */
  @Nullable Question question;

  /** Set if its value is in the store. */
  volatile @Nullable Location location;

  /** For a node of an earlier run, a new one with the same value. */
  volatile @Nullable MemoNode successor;

  /** Its place in the snapshot that is being written, and which writing that is. */
  int number;

  @Nullable Object numberedBy;

  /** Whether a result of an earlier run still holds. */
  enum Standing {
    CURRENT,
    /** Something below it has changed, though perhaps to no effect. */
    SUSPECT,
    STALE
  }

  /** What was asked of a probe, and a hash of the answer once that is known. */
  static final class Question {
    final String probe;
    final String subject;
    final int detail;
    volatile @Nullable Digest answer;

    Question(String probe, String subject, int detail) {
      this.probe = probe;
      this.subject = subject;
      this.detail = detail;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Question that
          && detail == that.detail
          && subject.equals(that.subject)
          && probe.equals(that.probe);
    }

    @Override
    public int hashCode() {
      return subject.hashCode() * 31 + detail;
    }
  }

  /** Where a value of a {@link StoredMemo} lies, and the hash codes of the keys that it answers. */
  record Location(String table, int[] keys, String page, int slot) {}

  MemoNode(MemoNode[] reads, int spread) {
    this.reads = reads;
    this.spread = spread;
  }

  boolean isCurrent() {
    return standing == Standing.CURRENT;
  }
}
