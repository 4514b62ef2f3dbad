package dev.moat.ipo;

import com.google.common.collect.Streams;
import com.google.common.graph.SuccessorsFunction;
import com.google.common.graph.Traverser;
import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The dependency graph of summaries below the verdicts of some methods. */
public final class Dependencies {
  private final CallGraph callGraph;
  private final BottomUpPass summaries;
  private final Map<MethodRef, Set<MethodRef>> users = new HashMap<>();
  private final Set<Map.Entry<MethodContext, Tier>> seen = new HashSet<>();
  private final Deque<Map.Entry<MethodContext, Tier>> pending = new ArrayDeque<>();

  Dependencies(CallGraph callGraph, BottomUpPass summaries) {
    this.callGraph = callGraph;
    this.summaries = summaries;
  }

  /** Adds a method's own verdicts, and everything below them. */
  void add(LinkedBody body, List<MethodContext> resolved) {
    addUses(body, resolved, Tier.FINAL);
    while (!pending.isEmpty()) {
      Map.Entry<MethodContext, Tier> next = pending.remove();
      addUses(
          callGraph.body(next.getKey()),
          summaries.hashed(next.getKey(), next.getValue()).resolved(),
          next.getValue());
    }
  }

  private void addUses(LinkedBody body, List<MethodContext> resolved, Tier tier) {
    tier.appliedBy(body).forEach(context -> addUse(body, context, tier.forCallees()));
    resolved.forEach(context -> addUse(body, context, tier.forResolved()));
  }

  private void addUse(LinkedBody user, MethodContext used, Tier tier) {
    note(user.context().method(), used.method());
    if (seen.add(Map.entry(used, tier))) {
      pending.add(Map.entry(used, tier));
    }
  }

  void note(MethodRef user, MethodRef used) {
    users.computeIfAbsent(used, key -> new HashSet<>()).add(user);
  }

  /**
   * The other methods that depend on a method, directly or not, sorted. Spun classes are left out.
   */
  public List<MethodRef> dependentsOf(MethodRef method) {
    SuccessorsFunction<MethodRef> usedBy = used -> users.getOrDefault(used, Set.of());
    return Streams.stream(Traverser.forGraph(usedBy).breadthFirst(method))
        .filter(user -> !user.equals(method) && Lambda.hostOf(user.owner()) == null)
        .sorted()
        .toList();
  }
}
