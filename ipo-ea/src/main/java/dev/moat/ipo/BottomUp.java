package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Solved;
import dev.moat.ipo.solve.Facts;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Summarises units on demand, callees first.
 *
 * <p>Any number of threads may ask. A thread locks a component only once all that it calls are
 * done, and while it holds that lock it asks only for a lower tier, so threads never wait in a
 * circle. A summary is a function of the program, so it does not matter who computes it.
 */
final class BottomUp {
  private final CallGraph callGraph;
  private final Map<Tier, Facts> facts = new EnumMap<>(Tier.class);
  private final Map<Tier, Table> tables =
      Map.of(Tier.LINKED, new Table(), Tier.SETTLED, new Table());
  private final Statistics statistics;

  /** What one tier has solved. */
  private static final class Table {
    final Map<Unit, Solved> units = new ConcurrentHashMap<>();

    /** The finished components, each with whether the other tier has the same summaries. */
    final Map<Component, Boolean> finished = new ConcurrentHashMap<>();

    final Map<Component, Object> locks = new ConcurrentHashMap<>();
  }

  BottomUp(Hierarchy hierarchy, Dispatcher dispatcher, CallGraph callGraph, Statistics statistics) {
    this.callGraph = callGraph;
    this.statistics = statistics;
    for (Tier tier : Tier.values()) {
      facts.put(tier, new ProgramFacts(hierarchy, dispatcher, this, tier));
    }
  }

  /** What a solver run of a tier may know. */
  Facts facts(Tier tier) {
    return requireNonNull(facts.get(tier));
  }

  Solved solved(Unit unit, Tier tier) {
    Table table = table(tier);
    Solved known = table.units.get(unit);
    if (known != null) {
      return known;
    }
    Deque<Component> pending = new ArrayDeque<>(List.of(callGraph.componentOf(unit)));
    while (!pending.isEmpty()) {
      Component component = pending.getLast();
      int depth = pending.size();
      if (!table.finished.containsKey(component)) {
        component.callees().stream()
            .filter(callee -> !table.finished.containsKey(callee))
            .forEach(pending::add);
      }
      if (pending.size() == depth) {
        finish(pending.removeLast(), tier);
      }
    }
    return requireNonNull(table.units.get(unit));
  }

  private void finish(Component component, Tier tier) {
    Table table = table(tier);
    if (table.finished.containsKey(component)) {
      return;
    }
    synchronized (table.locks.computeIfAbsent(component, key -> new Object())) {
      if (!table.finished.containsKey(component)) {
        ComponentSolver.Result result = ComponentSolver.solve(component, facts(tier), tier);
        component.members().forEach(body -> statistics.analysed(body.unit().method()));
        boolean same =
            !result.tierMattered()
                && component.callees().stream()
                    .allMatch(callee -> table.finished.getOrDefault(callee, false));
        // The other tier goes first, so that whoever sees "same" here finds it there too.
        if (same) {
          publish(table(tier == Tier.LINKED ? Tier.SETTLED : Tier.LINKED), component, result, true);
        }
        publish(table, component, result, same);
      }
    }
    table.locks.remove(component);
  }

  private static void publish(
      Table table, Component component, ComponentSolver.Result result, boolean same) {
    for (int i = 0; i < result.members().size(); i++) {
      table.units.put(component.members().get(i).unit(), result.members().get(i));
    }
    table.finished.put(component, same);
  }

  private Table table(Tier tier) {
    return requireNonNull(tables.get(tier));
  }
}
