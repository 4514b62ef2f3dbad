package dev.moat.ipo.solve;

import dev.moat.callgraph.Unit;
import dev.moat.summaries.Origin;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What ran during a call, beyond what its summary shows. A capture claims that <em>every</em>
 * object of an origin stays, so it must know of the ones that a summary leaves out.
 *
 * @param unknown whether code ran that nobody looked at; the lists of targets are then empty
 * @param callees the linked targets whose summaries were applied
 * @param settled the targets that were found while solving
 * @param skipped the linked targets that could not matter to the summary
 * @param lost the origins of objects that may outlive the call, yet are not in its summary
 */
public record Ledger(
    boolean unknown,
    List<Unit> callees,
    List<Unit> settled,
    List<Unit> skipped,
    List<Origin> lost) {
  public static final Ledger UNKNOWN = unknown(List.of());

  public static Ledger unknown(List<Origin> lost) {
    return new Ledger(true, List.of(), List.of(), List.of(), lost);
  }

  /** Collects a ledger. */
  public static final class Builder {
    final Set<Unit> callees = new LinkedHashSet<>();
    final Set<Unit> settled = new LinkedHashSet<>();
    final Set<Unit> skipped = new LinkedHashSet<>();
    boolean unknown;

    public Set<Unit> settled() {
      return settled;
    }

    /** Objects whose origin cannot be named may share it with any others. */
    public void noteAnonymous(boolean anonymous) {
      unknown |= anonymous;
    }

    public Ledger build(Collection<Origin> lost) {
      return unknown
          ? unknown(List.copyOf(lost))
          : new Ledger(
              false,
              List.copyOf(callees),
              List.copyOf(settled),
              List.copyOf(skipped),
              List.copyOf(lost));
    }
  }
}
