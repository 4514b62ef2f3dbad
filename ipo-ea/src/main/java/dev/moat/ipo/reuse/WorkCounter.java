package dev.moat.ipo.reuse;

import dev.moat.program.symbol.MethodRef;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** Counts the methods that were solved or reused, and tells a listener why each was solved. */
public final class WorkCounter {
  private final Set<MethodRef> analysed = ConcurrentHashMap.newKeySet();
  private final Set<MethodRef> reused = ConcurrentHashMap.newKeySet();
  private final AtomicInteger bodiesBuilt = new AtomicInteger();
  private final AtomicInteger refined = new AtomicInteger();
  private final BiConsumer<MethodRef, String> listener;

  public WorkCounter(BiConsumer<MethodRef, String> listener) {
    this.listener = listener;
  }

  void analysed(MethodRef method, String reason) {
    if (analysed.add(method)) {
      listener.accept(method, reason);
    }
  }

  public void reused(MethodRef method) {
    reused.add(method);
  }

  void refined(boolean afresh) {
    refined.addAndGet(afresh ? 1 : 0);
  }

  void bodyBuilt() {
    bodiesBuilt.incrementAndGet();
  }

  /** The methods solved afresh, in any tier and for any receiver. */
  public int analysedCount() {
    return analysed.size();
  }

  public int reusedCount() {
    return reused.size() - (int) analysed.stream().filter(reused::contains).count();
  }

  /** The methods that the local pass ran on afresh. */
  public int refinedCount() {
    return refined.get();
  }

  /** How many bodies SootUp was asked to build. */
  public int bodyCount() {
    return bodiesBuilt.get();
  }

  /** Starts counting afresh. No other thread may be at work. */
  public void reset() {
    analysed.clear();
    reused.clear();
    bodiesBuilt.set(0);
    refined.set(0);
  }
}
