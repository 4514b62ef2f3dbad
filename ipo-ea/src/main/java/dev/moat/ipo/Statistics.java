package dev.moat.ipo;

import dev.moat.program.symbol.MethodRef;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Counts the methods that were solved. */
public final class Statistics {
  private final Set<MethodRef> analysed = ConcurrentHashMap.newKeySet();

  void analysed(MethodRef method) {
    analysed.add(method);
  }

  /** The methods solved afresh, in any tier and for any receiver. */
  public int analysedCount() {
    return analysed.size();
  }

  public int reusedCount() {
    return 0;
  }
}
