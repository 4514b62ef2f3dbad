package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.solve.Ledger;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.Step;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks that no object of an origin gets away unseen during a call, by reading the ledgers of all
 * that runs under it.
 *
 * <pre>{@code
 * Point two() { keepOne(); return make(); }  // keepOne() keeps another result of make()
 * }</pre>
 */
final class CaptureAudit {
  /** A call under which more units run than this yields no captures. */
  private static final int MAX_UNITS = 200;

  private final CallGraph callGraph;
  private final BottomUp summaries;

  /** The origins of which no object has been lost so far. */
  private final Set<Origin> candidates = new HashSet<>();

  private final Set<Run> seen = new HashSet<>();
  private final Deque<Run> applied = new ArrayDeque<>();
  private final Set<Unit> seenSkipped = new HashSet<>();
  private final Deque<Unit> skipped = new ArrayDeque<>();

  private final Set<Unit> surveyed = new HashSet<>();

  private record Run(Unit unit, Tier tier) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Run that && unit.equals(that.unit) && tier == that.tier;
    }

    @Override
    public int hashCode() {
      return unit.hashCode() + tier.ordinal();
    }
  }

  private CaptureAudit(CallGraph callGraph, BottomUp summaries) {
    this.callGraph = callGraph;
    this.summaries = summaries;
  }

  /**
   * The candidates of a call that really are captures. Adds the units that it looked at to a set.
   */
  static List<Findings.Made> confirm(
      Findings.Call call, CallGraph callGraph, BottomUp summaries, Set<Unit> consulted) {
    CaptureAudit audit = new CaptureAudit(callGraph, summaries);
    call.made().forEach(made -> audit.candidates.add(made.origin()));
    boolean complete = audit.read(call.ledger(), Tier.CLOSED) && audit.walk();
    for (Run run : audit.seen) {
      consulted.add(run.unit());
    }
    consulted.addAll(audit.surveyed);
    if (!complete) {
      return List.of();
    }
    return call.made().stream().filter(made -> audit.candidates.contains(made.origin())).toList();
  }

  /** Skipped units come last, because they may not have been solved yet. */
  private boolean walk() {
    while (!applied.isEmpty() || !skipped.isEmpty()) {
      if (seen.size() > MAX_UNITS || candidates.isEmpty()) {
        return false;
      }
      if (!applied.isEmpty()) {
        Run run = applied.remove();
        if (!read(summaries.solved(run.unit(), run.tier()).ledger(), run.tier())) {
          return false;
        }
      } else if (!mayPass(skipped.element()) || !readSkipped(skipped.remove())) {
        return false;
      }
    }
    return true;
  }

  /**
   * The links alone often show that the audit must fail. That spares solving an error path that
   * leads to {@code String.format}, and through it to much of the JDK.
   */
  private boolean mayPass(Unit root) {
    Deque<Unit> pending = new ArrayDeque<>();
    if (surveyed.add(root)) {
      pending.add(root);
    }
    while (!pending.isEmpty()) {
      LinkedBody body = callGraph.body(pending.remove());
      if (body.flow().failure() != null || surveyed.size() > MAX_UNITS) {
        return false;
      }
      for (int i = 0; i < body.links().size(); i++) {
        Link link = body.links().get(i);
        if (link instanceof Link.Escapes && body.flow().steps().get(i) instanceof Step.Call) {
          return false;
        }
        if (link instanceof Link.Direct direct && surveyed.add(direct.target())) {
          pending.add(direct.target());
        }
      }
    }
    return true;
  }

  /** Nobody applied this summary, so nobody followed its objects or settled its calls. */
  private boolean readSkipped(Unit unit) {
    Summary summary = summaries.solved(unit, Tier.SETTLED).summary();
    enqueue(unit, Tier.SETTLED);
    for (Summary.Node node : summary.nodes()) {
      lose(node.origins());
      if (node.kind() == Summary.Kind.FRESH && node.origins().isEmpty()) {
        return false;
      }
    }
    return summary.calls().isEmpty();
  }

  private boolean read(Ledger ledger, Tier tier) {
    if (ledger.unknown()) {
      return false;
    }
    lose(ledger.lost());
    for (Unit unit : ledger.callees()) {
      enqueue(unit, tier.forCallees());
    }
    for (Unit unit : ledger.settled()) {
      enqueue(unit, tier.forSettled());
    }
    for (Unit unit : ledger.skipped()) {
      if (seenSkipped.add(unit)) {
        skipped.add(unit);
      }
    }
    return true;
  }

  private void lose(List<Origin> origins) {
    for (int i = 0; i < origins.size(); i++) {
      candidates.remove(origins.get(i));
    }
  }

  private void enqueue(Unit unit, Tier tier) {
    Run run = new Run(unit, tier);
    if (seen.add(run)) {
      applied.add(run);
    }
  }
}
