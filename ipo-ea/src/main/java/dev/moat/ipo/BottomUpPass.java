package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.reuse.HashedSummary;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.solve.Tier;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Summarises method contexts on demand, callees first.
 *
 * <p>Any number of threads may ask. A thread locks a component only once all that it calls are
 * done, and while it holds that lock it asks only for a lower tier, so threads never wait in a
 * circle. A summary is a function of the program, so it does not matter who computes it.
 */
final class BottomUpPass {
  private final CallGraph callGraph;
  private final FlowTable flows;
  private final ResultCache resultCache;
  private final Function<Tier, QuerySource> sources;
  private final Table linked = new Table();
  private final Table resolved = new Table();

  /** What one tier has solved. */
  private static final class Table {
    final Map<MethodContext, HashedSummary> contexts = new ConcurrentHashMap<>();

    /** The finished components, each with whether the other tier has the same summaries. */
    final Map<Component, Boolean> finished = new ConcurrentHashMap<>();

    final Map<Component, Object> locks = new ConcurrentHashMap<>();
  }

  BottomUpPass(
      CallGraph callGraph,
      FlowTable flows,
      ResultCache resultCache,
      Function<Tier, QuerySource> sources) {
    this.callGraph = callGraph;
    this.flows = flows;
    this.resultCache = resultCache;
    this.sources = sources;
  }

  /** What a solver run of a tier may know. */
  QuerySource facts(Tier tier) {
    return sources.apply(tier);
  }

  SummaryResult solved(MethodContext context, Tier tier) {
    return hashed(context, tier).solved();
  }

  HashedSummary hashed(MethodContext context, Tier tier) {
    Table table = table(tier);
    HashedSummary known = table.contexts.get(context);
    if (known != null) {
      return known;
    }
    Deque<Component> pending = new ArrayDeque<>(List.of(callGraph.componentOf(context)));
    while (!pending.isEmpty()) {
      Component component = pending.getLast();
      int depth = pending.size();
      for (MethodContext callee :
          table.finished.containsKey(component) ? List.<MethodContext>of() : component.callees()) {
        Component lower = callGraph.componentOf(callee);
        if (!table.finished.containsKey(lower)) {
          pending.add(lower);
        }
      }
      if (pending.size() == depth) {
        finish(pending.removeLast(), tier);
      }
    }
    return requireNonNull(table.contexts.get(context));
  }

  /** Drops a component from one tier, and returns the results that its members had. */
  Map<MethodContext, SummaryResult> forget(Component component, Tier tier) {
    Map<MethodContext, SummaryResult> old = new HashMap<>();
    table(tier).finished.remove(component);
    for (LinkedBody member : component.members()) {
      HashedSummary result = table(tier).contexts.remove(member.context());
      if (result != null) {
        old.put(member.context(), result.solved());
      }
    }
    return old;
  }

  private void finish(Component component, Tier tier) {
    Table table = table(tier);
    if (table.finished.containsKey(component)) {
      return;
    }
    synchronized (table.locks.computeIfAbsent(component, key -> new Object())) {
      if (!table.finished.containsKey(component)) {
        ResultCache.Members result =
            resultCache.summaries(component, tier, flows::hash, facts(tier));
        boolean same = !result.tierMattered();
        for (MethodContext callee : component.callees()) {
          same &= table.finished.getOrDefault(callGraph.componentOf(callee), false);
        }
        // The other tier goes first, so that whoever sees "same" here finds it there too.
        if (same) {
          publish(tier == Tier.LINKED ? resolved : linked, component, result, true);
        }
        publish(table, component, result, same);
      }
    }
    table.locks.remove(component);
  }

  private static void publish(
      Table table, Component component, ResultCache.Members result, boolean same) {
    for (int i = 0; i < result.results().size(); i++) {
      table.contexts.put(component.members().get(i).context(), result.results().get(i));
    }
    table.finished.put(component, same);
  }

  private Table table(Tier tier) {
    return tier == Tier.LINKED ? linked : resolved;
  }
}
