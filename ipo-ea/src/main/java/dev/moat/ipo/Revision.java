package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Solved;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Brings an engine up to date after some bodies of one class have changed and nothing else has. It
 * solves their components again, and succeeds if every summary comes out as it was, so that nothing
 * built on them has to be looked at.
 */
final class Revision {
  private static final List<Tier> SUMMARY_TIERS = List.of(Tier.LINKED, Tier.SETTLED);

  private final CallGraph callGraph;
  private final BottomUp summaries;
  private final Map<Unit, LinkedBody> oldBodies = new HashMap<>();
  private final Map<Tier, Map<Unit, Solved>> oldResults = new EnumMap<>(Tier.class);
  private final Set<Unit> newLedgers = new HashSet<>();

  /** Drops the components that hold the changed methods. */
  Revision(CallGraph callGraph, BottomUp summaries, Set<MethodRef> changed) {
    this.callGraph = callGraph;
    this.summaries = summaries;
    for (Component component : callGraph.forget(changed)) {
      component.members().forEach(body -> oldBodies.put(body.unit(), body));
      for (Tier tier : SUMMARY_TIERS) {
        oldResults
            .computeIfAbsent(tier, key -> new HashMap<>())
            .putAll(summaries.forget(component, tier));
      }
    }
  }

  /** Whether all summaries are as before. If not, the engine must not be used again. */
  boolean keepsSummaries() {
    if (mayCloseCycle()) {
      return false;
    }
    // Callers that stay must find the components of their callees in the graph.
    oldBodies.keySet().forEach(callGraph::componentOf);
    for (Tier tier : SUMMARY_TIERS) {
      for (Map.Entry<Unit, Solved> old : oldResults.getOrDefault(tier, Map.of()).entrySet()) {
        Solved fresh = summaries.solved(old.getKey(), tier);
        if (!fresh.summary().equals(old.getValue().summary())) {
          return false;
        }
        if (!fresh.ledger().equals(old.getValue().ledger())) {
          newLedgers.add(old.getKey());
        }
      }
    }
    return true;
  }

  /**
   * The units whose ledger changed, so that captures which relied on them must be audited again.
   */
  Set<Unit> newLedgers() {
    return newLedgers;
  }

  /** A new call that leads back to a changed component may merge components that were kept. */
  private boolean mayCloseCycle() {
    Set<Unit> seen = new HashSet<>();
    for (LinkedBody old : oldBodies.values()) {
      callGraph.body(old.unit()).callees().stream()
          .filter(callee -> !old.callees().contains(callee))
          .forEach(seen::add);
    }
    Deque<Unit> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      Unit unit = pending.remove();
      if (oldBodies.containsKey(unit)) {
        return true;
      }
      callGraph.body(unit).callees().stream().filter(seen::add).forEach(pending::add);
    }
    return false;
  }
}
