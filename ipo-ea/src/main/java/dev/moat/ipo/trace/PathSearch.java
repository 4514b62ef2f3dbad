package dev.moat.ipo.trace;

import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.solve.CatchClause;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.VirtualCall;
import dev.moat.program.flow.EscapeRoute;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cheapest way for a node to reach a goal in a solved graph. It follows the node from
 * value to value, and where it is stored it may follow the holder instead.
 */
final class PathSearch {
  /** A step inside a callee expands into several, so it costs more than one of the body's own. */
  private static final int CALLEE_COST = 3;

  private final Solver solver;
  private final Goal goal;
  private final Predicate<Cause> allowed;

  /** The states of each cost in the order they came, which decides between paths of equal cost. */
  private final List<List<State>> frontier = new ArrayList<>();

  private final Map<Node, Map<PointsToSet, Integer>> cheapest = new HashMap<>();
  private final Set<Node> begun = new HashSet<>();

  /** Where a path ends. */
  sealed interface Goal {}

  /** The node leaves the method by a route. */
  record Leaves(EscapeRoute route) implements Goal {}

  /** The node itself undergoes an action. */
  record Undergoes(Cause.Action action, String subject) implements Goal {}

  /**
   * An edge of a path.
   *
   * @param holder the holder, if the path goes on with it
   * @param intoShared the value that the edge stores in a shared object, if it does
   * @param into the field that the edge leads to, if any
   */
  record Edge(
      @Nullable Cause cause,
      @Nullable Node holder,
      @Nullable PointsToSet intoShared,
      @Nullable FieldCell into) {}

  /** A node in a value; without a value, the goal. */
  private record State(
      Node node, @Nullable PointsToSet value, Edge edge, @Nullable State previous, int cost) {}

  private PathSearch(Solver solver, Goal goal, Predicate<Cause> allowed) {
    this.solver = solver;
    this.goal = goal;
    this.allowed = allowed;
  }

  /** The edges of the cheapest path from any of some nodes, or null if there is none. */
  static @Nullable List<Edge> find(
      Solver solver, List<Node> starts, Goal goal, Predicate<Cause> allowed) {
    PathSearch search = new PathSearch(solver, goal, allowed);
    starts.forEach(node -> search.begin(node, null, null));
    return search.run();
  }

  private void begin(Node node, @Nullable Node holder, @Nullable State previous) {
    if (!begun.add(node)) {
      return;
    }
    for (PointsToSet value : firstValues(node)) {
      push(node, value, new Edge(null, holder, null, null), previous);
    }
  }

  private List<PointsToSet> firstValues(Node node) {
    List<PointsToSet> values = new ArrayList<>();
    int position = Arrays.asList(solver.parameters()).indexOf(node);
    if (position >= 0) {
      values.add(solver.values().get(position));
    }
    solver.sites().stream()
        .filter(site -> site.node().equals(node))
        .forEach(site -> values.add(site.value()));
    for (Node holder : solver.graph().nodes()) {
      for (FieldCell cell : holder.cells()) {
        if (node.equals(cell.initial())) {
          cell.readers().forEach(reader -> values.add(reader.to()));
        }
      }
    }
    for (VirtualCall call : solver.calls().pending()) {
      Stream.concat(
              Stream.ofNullable(call.result()), call.clauses().stream().map(CatchClause::value))
          .filter(value -> value != null && node.kind() == Node.Kind.OUTPUT)
          .forEach(values::add);
    }
    values.removeIf(value -> !value.contains(node));
    return values;
  }

  private @Nullable List<Edge> run() {
    // Both lists grow while they are read.
    for (int cost = 0; cost < frontier.size(); cost++) {
      for (int i = 0; i < frontier.get(cost).size(); i++) {
        State state = frontier.get(cost).get(i);
        PointsToSet value = state.value();
        if (value == null || isExit(value)) {
          return pathTo(state);
        }
        if (costsOf(state.node()).getOrDefault(value, cost) == cost) {
          if (value instanceof FieldCell cell && goal instanceof Leaves) {
            begin(cell.holder(), cell.holder(), state);
          }
          value.constraints().forEach(constraint -> follow(state, constraint));
        }
      }
    }
    return null;
  }

  private static List<Edge> pathTo(State end) {
    Deque<Edge> path = new ArrayDeque<>();
    for (State at = end; at != null; at = at.previous()) {
      path.addFirst(at.edge());
    }
    return List.copyOf(path);
  }

  private Map<PointsToSet, Integer> costsOf(Node node) {
    return cheapest.computeIfAbsent(node, absent -> new HashMap<>());
  }

  private boolean isExit(PointsToSet value) {
    if (!(goal instanceof Leaves leaves)) {
      return false;
    }
    return switch (leaves.route()) {
      case RETURN -> value.equals(solver.returned());
      case THROW -> value.equals(solver.thrown());
      case PARAM -> value instanceof FieldCell cell && cell.holder().isPhantom();
      default -> false;
    };
  }

  private void follow(State state, Constraint constraint) {
    if (constraint instanceof Constraint.Copy copy) {
      step(state, isGoal(copy.cause()) ? null : copy.to(), copy.cause());
    } else if (constraint instanceof Constraint.Filter filter) {
      Stream.of(filter.matching(), filter.rest())
          .filter(Objects::nonNull)
          .forEach(to -> step(state, to, null));
    } else if (constraint instanceof Constraint.Dispatch dispatch) {
      dispatch.destinations().forEach(to -> step(state, to, null));
    } else if (constraint instanceof Constraint.Load load && isGoal(load.cause())) {
      step(state, null, load.cause());
    } else if (constraint instanceof Constraint.Escape escape
        && goal instanceof Leaves leaves
        && (escape.routes() & leaves.route().bit()) != 0) {
      Cause cause = escape.cause();
      boolean intoShared = cause == null || cause.action() == Cause.Action.STORE;
      push(
          state.node(),
          null,
          new Edge(cause, null, intoShared ? state.value() : null, null),
          state);
    }
  }

  private boolean isGoal(@Nullable Cause cause) {
    return cause != null
        && goal instanceof Undergoes wanted
        && wanted.action() == cause.action()
        && wanted.subject().equals(cause.subject());
  }

  private void step(State state, @Nullable PointsToSet to, @Nullable Cause cause) {
    if (to == null || to.contains(state.node())) {
      FieldCell into = to instanceof FieldCell cell ? cell : null;
      push(state.node(), to, new Edge(cause, null, null, into), state);
    }
  }

  private void push(Node node, @Nullable PointsToSet value, Edge edge, @Nullable State previous) {
    Cause cause = edge.cause();
    int price = cause == null ? 0 : cause.inside() == null ? 1 : CALLEE_COST;
    int cost = (previous == null ? 0 : previous.cost()) + price;
    Map<PointsToSet, Integer> costs = costsOf(node);
    if ((value != null && costs.getOrDefault(value, Integer.MAX_VALUE) <= cost)
        || (cause != null && !allowed.test(cause))) {
      return;
    }
    if (value != null) {
      costs.put(value, cost);
    }
    while (frontier.size() <= cost) {
      frontier.add(new ArrayList<>());
    }
    frontier.get(cost).add(new State(node, value, edge, previous, cost));
  }
}
