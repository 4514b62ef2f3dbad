package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.heap.Collector;
import dev.moat.verifier.heap.Walk;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether samples are still reachable, by the cheapest means that is certain. A walk that
 * finds an object proves it alive, and any collection that frees it proves it dead. Few are left
 * for a full collection.
 */
final class SampleReachability {
  static final int SHORT_WALK = 600;
  private static final int LONG_WALK = 60_000;

  private final Collector collector = new Collector();
  private final Ledger ledger;

  SampleReachability(Ledger ledger) {
    this.ledger = ledger;
  }

  /** Judges the samples of a call that has cleared its locals. */
  void callEnded(WatchedCall activation, @Nullable Object outcome) {
    List<Sample> open = new ArrayList<>(activation.samples);
    open.removeIf(sample -> sample.source.escaped);
    open.forEach(this::countCheck);
    dropGone(open);
    dropFound(open, activation, outcome, SHORT_WALK);
    if (open.stream().noneMatch(sample -> sample.collected)) {
      return;
    }
    collector.minor();
    dropGone(open);
    dropFound(open, activation, outcome, LONG_WALK);
    if (open.stream().anyMatch(sample -> sample.collected) && collectFully(open)) {
      dropGone(open);
      open.forEach(sample -> ledger.escaped(sample.source, "outlived the call"));
    }
  }

  /** Judges samples whose site has come round again. */
  void turnEnded(List<Sample> due) {
    List<Sample> open = new ArrayList<>(due);
    open.removeIf(sample -> ledger.isContradicted(Claim.ITERATION, sample.source));
    open.forEach(sample -> ledger.checked(Claim.ITERATION, sample.source));
    if (!open.stream().allMatch(Sample::isGone)) {
      collector.minor();
    }
    if (!open.stream().allMatch(Sample::isGone) && collectFully(open)) {
      open.stream()
          .filter(sample -> !sample.isGone())
          .forEach(
              sample ->
                  ledger.contradict(Claim.ITERATION, sample.source, "was alive on the next turn"));
    }
  }

  /**
   * The JVM may put off a full collection while another thread is in native code, and run a minor
   * one for another reason. So what would contradict a claim must survive twice.
   */
  private boolean collectFully(List<Sample> samples) {
    return collector.full()
        && (samples.stream().allMatch(sample -> sample.isGone() || !isClaimed(sample))
            || collector.full());
  }

  private static boolean isClaimed(Sample sample) {
    return sample.source.mustStay() || sample.source.claims(Claim.ITERATION);
  }

  private void countCheck(Sample sample) {
    if (sample.source.mustStay()) {
      ledger.checked(sample.source.staying(), sample.source);
    }
  }

  private static void dropGone(List<Sample> samples) {
    for (Sample sample : List.copyOf(samples)) {
      if (sample.isGone()) {
        sample.source.decided.incrementAndGet();
        samples.remove(sample);
      }
    }
  }

  private void dropFound(
      List<Sample> samples, WatchedCall activation, @Nullable Object outcome, int budget) {
    if (samples.isEmpty()) {
      return;
    }
    Walk walk = activation.roots(Walk.near(budget), outcome).run();
    for (Sample sample : samples) {
      Object object = sample.object();
      if (walk.saw(object)) {
        ledger.escaped(sample.source, "outlived the call, held by " + walk.describeHolder(object));
      }
    }
    samples.removeIf(sample -> sample.source.escaped);
  }
}
