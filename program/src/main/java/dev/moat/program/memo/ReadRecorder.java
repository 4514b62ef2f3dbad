package dev.moat.program.memo;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the nested computations of one thread have read so far. */
final class ReadRecorder {
  private static final int RECENT = 1024;

  private final MemoNode everything;

  /** Most reads repeat an earlier one. Each slot holds a node, and the computation that read it. */
  private final @Nullable MemoNode[] recent = new MemoNode[RECENT];

  private final long[] readBy = new long[RECENT];

  private MemoNode[] reads = new MemoNode[256];
  private int size;
  private long computations;
  private long current;
  private Mode mode = Mode.MUTED;

  private enum Mode {
    MUTED,
    LISTENING,
    /** It has read everything, so no further read matters. */
    SATURATED
  }

  ReadRecorder(MemoNode everything) {
    this.everything = everything;
  }

  boolean isListening() {
    return mode == Mode.LISTENING;
  }

  void add(MemoNode node) {
    int slot = node.spread & (RECENT - 1);
    if (mode != Mode.LISTENING || (recent[slot] == node && readBy[slot] == current)) {
      return;
    }
    if (node == everything) {
      mode = Mode.SATURATED;
      return;
    }
    recent[slot] = node;
    readBy[slot] = current;
    if (size == reads.length) {
      reads = Arrays.copyOf(reads, size * 2);
    }
    reads[size++] = node;
  }

  /**
   * Runs a computation, whose reads are not those of the one around it.
   *
   * @param ownNode false if a single read may stand for the computation
   */
  <V> Tracked<V> record(Supplier<V> computation, boolean ownNode) {
    int start = size;
    long outer = current;
    Mode outerMode = mode;
    current = ++computations;
    mode = Mode.LISTENING;
    boolean failed = true;
    try {
      V value = computation.get();
      failed = false;
      return new Tracked<>(value, nodeOf(start, ownNode));
    } finally {
      size = start;
      current = outer;
      // Whoever catches a failure has learnt something, and no node says from what.
      mode = failed && outerMode == Mode.LISTENING ? Mode.SATURATED : outerMode;
    }
  }

  <V> V muted(Supplier<V> computation) {
    Mode outerMode = mode;
    mode = Mode.MUTED;
    try {
      return computation.get();
    } finally {
      mode = outerMode;
    }
  }

  private MemoNode nodeOf(int start, boolean ownNode) {
    if (mode == Mode.SATURATED) {
      return ownNode ? new MemoNode(new MemoNode[] {everything}, (int) current) : everything;
    }
    if (!ownNode && size - start <= 1) {
      return size == start ? MemoNode.CONSTANT : reads[start];
    }
    MemoNode[] own = new MemoNode[size - start];
    System.arraycopy(reads, start, own, 0, own.length);
    return new MemoNode(own, (int) current);
  }
}
