package dev.moat.verifier.watch;

import dev.moat.verifier.heap.Walk;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Finds samples that another thread reaches while their call lasts. After each new sample, the next
 * few methods that other threads enter look for it from their arguments and statics.
 */
final class Sharing {
  private static final int VISITS_PER_SAMPLE = 16;

  private final Set<Sample> live = ConcurrentHashMap.newKeySet();
  private final AtomicInteger visitsLeft = new AtomicInteger();
  private final Ledger ledger;
  private volatile @Nullable Thread lastOwner;

  Sharing(Ledger ledger) {
    this.ledger = ledger;
  }

  void add(Sample sample) {
    live.add(sample);
    lastOwner = sample.owner;
    visitsLeft.set(VISITS_PER_SAMPLE);
  }

  void removeAll(List<Sample> samples) {
    samples.forEach(live::remove);
  }

  /** Whether the method that the current thread enters should look. */
  boolean isVisitDue() {
    return Thread.currentThread() != lastOwner
        && visitsLeft.get() > 0
        && !live.isEmpty()
        && visitsLeft.getAndDecrement() > 0;
  }

  void visit(WatchedCall activation) {
    live.removeIf(sample -> sample.isGone() || sample.source.escaped);
    List<Sample> foreign =
        live.stream().filter(sample -> sample.owner != Thread.currentThread()).toList();
    if (foreign.isEmpty()) {
      return;
    }
    Walk walk = activation.roots(Walk.near(SampleReachability.SHORT_WALK)).run();
    for (Sample sample : foreign) {
      if (walk.saw(sample.object())) {
        ledger.escaped(
            sample.source, "was reached by another thread, in " + activation.method.place);
      }
    }
  }
}
