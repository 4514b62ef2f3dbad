package dev.moat.ipo.trace;

import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What holds the nodes of a solved graph, and which of the body's calls receive them. */
final class HoldersAndCalls {
  /** Enough for an entry in the table of a map. */
  private static final int MAX_DEPTH = 3;

  private final Solver solver;
  private final MethodRef method;
  private final Map<Node, List<FieldCell>> cells = new HashMap<>();
  private final Map<Node, List<Cause>> calls = new HashMap<>();
  private final Map<Node, Holder> holders = new HashMap<>();

  private record Chain(Node end, List<TraceStep> steps) {}

  HoldersAndCalls(Solver solver) {
    this.solver = solver;
    this.method = solver.body().context().method();
    for (Node holder : solver.graph().nodes()) {
      for (FieldCell cell : holder.cells()) {
        cell.forEach(held -> cells.computeIfAbsent(held, key -> new ArrayList<>()).add(cell));
      }
    }
    for (PointsToSet value : solver.values()) {
      for (Constraint constraint : value.constraints()) {
        Cause cause = constraint instanceof Constraint.Copy copy ? copy.cause() : null;
        if (cause != null && cause.action() == Cause.Action.PASS && cause.inside() == null) {
          value.forEach(node -> calls.computeIfAbsent(node, key -> new ArrayList<>()).add(cause));
        }
      }
    }
  }

  /**
   * A chain to each holder, the nearest first.
   *
   * @param outside whether to include holders that the call did not make
   */
  List<List<TraceStep>> holders(List<Node> starts, boolean outside) {
    List<List<TraceStep>> found = new ArrayList<>();
    Set<Node> seen = new HashSet<>(starts);
    Deque<Chain> pending = new ArrayDeque<>();
    starts.forEach(node -> pending.add(new Chain(node, List.of())));
    while (!pending.isEmpty()) {
      Chain chain = pending.remove();
      for (FieldCell cell : cells.getOrDefault(chain.end(), List.of())) {
        // Every exception is its own cause, which says nothing of where it goes.
        boolean itself = starts.contains(cell.holder());
        if (!itself && (outside || cell.holder().kind() == Node.Kind.FRESH)) {
          List<TraceStep> steps =
              Stream.concat(chain.steps().stream(), Stream.of(store(cell))).toList();
          found.add(steps);
          if (steps.size() < MAX_DEPTH && seen.add(cell.holder())) {
            pending.add(new Chain(cell.holder(), steps));
          }
        }
      }
    }
    return found;
  }

  /** A step for each call, in the order of the code. */
  List<TraceStep> calls(List<Node> starts) {
    return starts.stream()
        .flatMap(node -> calls.getOrDefault(node, List.of()).stream())
        .distinct()
        .sorted(Comparator.comparingInt(Cause::at))
        .map(
            call ->
                new TraceStep(
                    method,
                    call.at(),
                    "passed to " + call.subject(),
                    List.of(new TraceEvent.Call(call.subject()))))
        .toList();
  }

  private TraceStep store(FieldCell cell) {
    String field = cell.field().toString();
    Holder holder = holders.computeIfAbsent(cell.holder(), node -> Holder.of(node, solver));
    return new TraceStep(
        method,
        Step.NOWHERE,
        "stored in " + field,
        List.of(new TraceEvent.Store(field), new TraceEvent.Held(holder)));
  }
}
