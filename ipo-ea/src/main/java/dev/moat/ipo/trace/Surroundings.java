package dev.moat.ipo.trace;

import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Cell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.Use;
import dev.moat.ipo.graph.Var;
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
final class Surroundings {
  /** Enough for an entry in the table of a map. */
  private static final int MAX_DEPTH = 3;

  private final Solver solver;
  private final MethodRef method;
  private final Map<Node, List<Cell>> cells = new HashMap<>();
  private final Map<Node, List<Cause>> calls = new HashMap<>();
  private final Map<Node, Holder> holders = new HashMap<>();

  private record Chain(Node end, List<Hop> hops) {}

  Surroundings(Solver solver) {
    this.solver = solver;
    this.method = solver.body().unit().method();
    for (Node holder : solver.graph().nodes()) {
      for (Cell cell : holder.cells()) {
        cell.forEach(held -> cells.computeIfAbsent(held, key -> new ArrayList<>()).add(cell));
      }
    }
    for (Var value : solver.values()) {
      for (Use use : value.uses()) {
        Cause cause = use instanceof Use.Copy copy ? copy.cause() : null;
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
  List<List<Hop>> holders(List<Node> starts, boolean outside) {
    List<List<Hop>> found = new ArrayList<>();
    Set<Node> seen = new HashSet<>(starts);
    Deque<Chain> pending = new ArrayDeque<>();
    starts.forEach(node -> pending.add(new Chain(node, List.of())));
    while (!pending.isEmpty()) {
      Chain chain = pending.remove();
      for (Cell cell : cells.getOrDefault(chain.end(), List.of())) {
        // Every exception is its own cause, which says nothing of where it goes.
        boolean itself = starts.contains(cell.holder());
        if (!itself && (outside || cell.holder().kind() == Node.Kind.FRESH)) {
          List<Hop> hops = Stream.concat(chain.hops().stream(), Stream.of(store(cell))).toList();
          found.add(hops);
          if (hops.size() < MAX_DEPTH && seen.add(cell.holder())) {
            pending.add(new Chain(cell.holder(), hops));
          }
        }
      }
    }
    return found;
  }

  /** A hop for each call, in the order of the code. */
  List<Hop> calls(List<Node> starts) {
    return starts.stream()
        .flatMap(node -> calls.getOrDefault(node, List.of()).stream())
        .distinct()
        .sorted(Comparator.comparingInt(Cause::at))
        .map(
            call ->
                new Hop(
                    method,
                    call.at(),
                    "passed to " + call.subject(),
                    List.of(new Move.Call(call.subject()))))
        .toList();
  }

  private Hop store(Cell cell) {
    String field = cell.field().toString();
    Holder holder = holders.computeIfAbsent(cell.holder(), node -> Holder.of(node, solver));
    return new Hop(
        method,
        Step.NOWHERE,
        "stored in " + field,
        List.of(new Move.Store(field), new Move.Held(holder)));
  }
}
