package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.solve.CallRecord;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.summaries.Summary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Solves the members of one component to a fixed point. Every summary starts empty, and a member is
 * solved again whenever a summary that it uses has changed. When none changes, each summary covers
 * its body given all the others, which makes it sound by induction on the depth of calls.
 */
public final class ComponentSolver implements Facts {
  /** From this many changes on, a summary is joined with its last, so that it cannot oscillate. */
  private static final int JOIN_AFTER = 3;

  private static final int MAX_CHANGES = 12;

  private final Component component;
  private final Facts outside;
  private final Tier tier;
  private final Map<MethodContext, SummaryResult> solved = new HashMap<>();
  private boolean tierMattered;

  /**
   * The outcome for a component.
   *
   * @param members in the order of the component's
   * @param tierMattered false if the other tier gives the same from the same callees
   */
  public record Result(List<SummaryResult> members, boolean tierMattered) {}

  private ComponentSolver(Component component, Facts outside, Tier tier) {
    this.component = component;
    this.outside = outside;
    this.tier = tier;
  }

  public static Result solve(Component component, Facts facts, Tier tier) {
    ComponentSolver solver = new ComponentSolver(component, facts, tier);
    if (!component.isRecursive()) {
      SummaryResult only = solver.solveOnce(component.members().get(0), null);
      return new Result(List.of(only), solver.tierMattered);
    }
    solver.iterate();
    List<SummaryResult> members =
        component.members().stream()
            .map(body -> requireNonNull(solver.solved.get(body.context())))
            .toList();
    return new Result(members, solver.tierMattered);
  }

  private void iterate() {
    List<LinkedBody> order = calleesFirst();
    Map<MethodContext, List<Integer>> callers = new HashMap<>();
    for (int i = 0; i < order.size(); i++) {
      solved.put(order.get(i).context(), new SummaryResult(Summary.EMPTY, CallRecord.UNKNOWN));
      for (MethodContext callee : order.get(i).callees()) {
        callers.computeIfAbsent(callee, key -> new ArrayList<>()).add(i);
      }
    }
    int[] changes = new int[order.size()];
    BitSet stale = new BitSet();
    stale.set(0, order.size());
    for (int i = 0;
        !stale.isEmpty();
        i = stale.nextSetBit(i + 1) < 0 ? stale.nextSetBit(0) : stale.nextSetBit(i + 1)) {
      stale.clear(i);
      if (changes[i] > MAX_CHANGES) {
        continue;
      }
      LinkedBody body = order.get(i);
      Summary last = callee(body.context());
      SummaryResult next = solveOnce(body, changes[i] >= JOIN_AFTER ? last : null);
      if (!next.summary().equals(last)) {
        next = ++changes[i] > MAX_CHANGES ? SummaryResult.unknown(EscapeRoute.LIMIT) : next;
        callers.getOrDefault(body.context(), List.of()).forEach(stale::set);
      }
      solved.put(body.context(), next);
    }
  }

  /** Depth-first post-order from the first member, which depends on the component alone. */
  private List<LinkedBody> calleesFirst() {
    Map<MethodContext, LinkedBody> unvisited = new HashMap<>();
    component.members().forEach(body -> unvisited.put(body.context(), body));
    List<LinkedBody> order = new ArrayList<>();
    Deque<LinkedBody> path = new ArrayDeque<>(List.of(component.members().get(0)));
    unvisited.remove(path.getLast().context());
    while (!path.isEmpty()) {
      Optional<MethodContext> next =
          path.getLast().callees().stream().filter(unvisited::containsKey).findFirst();
      if (next.isPresent()) {
        path.add(requireNonNull(unvisited.remove(next.get())));
      } else {
        order.add(path.removeLast());
      }
    }
    return order;
  }

  private SummaryResult solveOnce(LinkedBody body, @Nullable Summary lowerBound) {

    try {
      Solver solver = Solver.solve(body, this, tier, lowerBound);
      SummaryResult result = SummaryExtraction.summarise(solver, component.isRecursive()).solved();
      tierMattered |= solver.tierMattered();
      return result;
    } catch (OverBudget e) {
      tierMattered = true;
      return SummaryResult.unknown(EscapeRoute.LIMIT);
    }
  }

  @Override
  public Summary callee(MethodContext context) {
    SummaryResult member = solved.get(context);
    return member != null ? member.summary() : outside.callee(context);
  }

  @Override
  public <A> A ask(Query<A> query) {
    return outside.ask(query);
  }

  @Override
  public Hierarchy.Fit fit(String exactClass, String type) {
    return outside.fit(exactClass, type);
  }
}
