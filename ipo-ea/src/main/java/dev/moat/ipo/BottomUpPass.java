package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.reuse.HashedSummary;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.SolvedComponent;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.MemoNode;
import dev.moat.program.memo.StoredMemo;
import dev.moat.program.memo.Tracked;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Summarises method contexts on demand, callees first.
 *
 * <p>Any number of threads may ask. A thread locks a component only once all that it calls are
 * done, and while it holds that lock it asks only for a lower tier, so threads never wait in a
 * circle. A summary is a function of the program, so it does not matter who computes it.
 *
 * <p>A component that still holds from the last run is taken whole, and nothing below it is linked.
 */
final class BottomUpPass {
  private final MemoGraph memos;
  private final CallGraph callGraph;
  private final FlowTable flows;
  private final ResultCache resultCache;
  private final Function<Tier, QuerySource> sources;
  private final StoredMemo<SolvedComponent.Key, SolvedComponent> stored;
  private final Table linked = new Table();
  private final Table resolved = new Table();

  /** What one tier has solved. */
  private static final class Table {
    final Map<MethodContext, Finished> contexts = new ConcurrentHashMap<>();
    final Map<Component, Object> locks = new ConcurrentHashMap<>();

    /** Members are published in order. */
    boolean has(Component component) {
      return contexts.containsKey(component.contexts().get(component.contexts().size() - 1));
    }
  }

  private record Finished(HashedSummary summary, boolean inBothTiers, MemoNode node) {}

  BottomUpPass(
      MemoGraph memos,
      String name,
      CallGraph callGraph,
      FlowTable flows,
      ResultCache resultCache,
      Function<Tier, QuerySource> sources) {
    this.memos = memos;
    this.callGraph = callGraph;
    this.flows = flows;
    this.resultCache = resultCache;
    this.sources = sources;
    this.stored =
        new StoredMemo<>(
            memos,
            name,
            SolvedComponent.Key.CODEC,
            SolvedComponent.CODEC,
            key -> finished(key.context(), key.tier()));
  }

  /** What a solver run of a tier may know. */
  QuerySource facts(Tier tier) {
    return sources.apply(tier);
  }

  SummaryResult solved(MethodContext context, Tier tier) {
    return hashed(context, tier).solved();
  }

  HashedSummary hashed(MethodContext context, Tier tier) {
    return finished(context, tier).summary();
  }

  private Finished finished(MethodContext context, Tier tier) {
    Finished known = table(tier).contexts.get(context);
    if (known == null) {
      // The node of the component leads to all that matters of what the search reads.
      known = memos.untracked(() -> solveBelow(context, tier));
    }
    memos.read(known.node());
    return known;
  }

  private Finished solveBelow(MethodContext root, Tier tier) {
    Table table = table(tier);
    Consumer<MethodContext> recall =
        context -> {
          if (!table.contexts.containsKey(context)) {
            restore(stored.peek(new SolvedComponent.Key(context, tier)));
          }
        };
    Deque<Component> pending = new ArrayDeque<>();
    if (!restore(stored.find(new SolvedComponent.Key(root, tier)))) {
      pending.add(callGraph.componentOf(root, recall));
    }
    while (!pending.isEmpty()) {
      Component component = pending.getLast();
      int depth = pending.size();
      for (MethodContext callee :
          table.has(component) ? List.<MethodContext>of() : component.callees()) {
        recall.accept(callee);
        if (!table.contexts.containsKey(callee)) {
          pending.add(callGraph.componentOf(callee, recall));
        }
      }
      if (pending.size() == depth) {
        finish(pending.removeLast(), tier);
      }
    }
    return requireNonNull(table.contexts.get(root));
  }

  private boolean restore(@Nullable Tracked<SolvedComponent> found) {
    if (found == null) {
      return false;
    }
    callGraph.publish(found.value().contexts());
    found.value().contexts().forEach(context -> resultCache.counter().reused(context.method()));
    publish(found);
    return true;
  }

  /** Drops a component from one tier, and returns the results that its members had. */
  Map<MethodContext, SummaryResult> forget(Component component, Tier tier) {
    Map<MethodContext, SummaryResult> old = new HashMap<>();
    for (MethodContext member : component.contexts()) {
      Finished result = table(tier).contexts.remove(member);
      if (result != null) {
        old.put(member, result.summary().solved());
      }
    }
    return old;
  }

  private void finish(Component component, Tier tier) {
    Table table = table(tier);
    if (table.has(component)) {
      return;
    }
    synchronized (table.locks.computeIfAbsent(component, key -> new Object())) {
      if (!table.has(component)) {
        publish(stored.compute(() -> solve(component, tier), SolvedComponent::keys));
      }
    }
    table.locks.remove(component);
  }

  /** Its bodies and its callees are read first, since they decide what the component is. */
  private SolvedComponent solve(Component component, Tier tier) {
    for (MethodContext member : component.contexts()) {
      callGraph.body(member);
    }
    boolean same = true;
    for (MethodContext callee : component.callees()) {
      same &= finished(callee, tier).inBothTiers();
    }
    ResultCache.Members members = resultCache.summaries(component, tier, flows::hash, facts(tier));
    return new SolvedComponent(
        component.contexts(), same && !members.tierMattered() ? null : tier, members);
  }

  private void publish(Tracked<SolvedComponent> result) {
    SolvedComponent solved = result.value();
    for (int i = 0; i < solved.contexts().size(); i++) {
      Finished member =
          new Finished(solved.members().results().get(i), solved.tier() == null, result.node());
      for (Tier tier : solved.tiers()) {
        table(tier).contexts.put(solved.contexts().get(i), member);
      }
    }
  }

  private Table table(Tier tier) {
    return tier == Tier.LINKED ? linked : resolved;
  }
}
