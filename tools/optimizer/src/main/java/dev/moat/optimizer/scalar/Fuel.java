package dev.moat.optimizer.scalar;

import dev.moat.optimizer.ir.Bailout;
import java.util.Collection;

/**
 * A compile-time budget: the work that the trials of one jar may still do, in nodes visited. A rare
 * hard method gets all that it needs, and a jar of nothing else still takes time in proportion to
 * its size.
 */
public final class Fuel {
  static final String SPENT = "the work allowed for a jar of this size is used up";

  private static final long FOR_ANY_JAR = 5_000_000;
  private static final long PER_BYTE = 10;

  private long left;

  Fuel(Collection<byte[]> classFiles) {
    left = FOR_ANY_JAR + PER_BYTE * classFiles.stream().mapToLong(bytes -> bytes.length).sum();
  }

  public long left() {
    return left;
  }

  /** Pays for work that was done elsewhere, unless there is too little left. */
  public boolean pay(long work) {
    boolean enough = work <= left;
    left -= enough ? work : 0;
    return enough;
  }

  void spend(long work) {
    left -= work;
    if (isSpent()) {
      throw new Bailout(SPENT);
    }
  }

  public boolean isSpent() {
    return left < 0;
  }
}
