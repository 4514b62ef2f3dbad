package dev.moat.ipo.solve;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.ConnectionGraph;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies a callee's summary at a call. Each node of the summary becomes a points-to set in the
 * caller's graph, and each of its edges a constraint.
 */
final class SummaryApplication {
  private final Solver solver;
  private final ConnectionGraph graph;
  private final MethodContext context;
  private final Summary summary;
  private final int at;
  private final boolean resolved;
  private final @Nullable PointsToSet[] values;

  /**
   * Copies a summary.
   *
   * @param at the body's instruction under which the callee runs
   * @param callOrigins the origin of what a model makes, which is the call; null if that is not
   *     known
   * @param arguments the values that become its parameters
   */
  SummaryApplication(
      Solver solver,
      MethodContext context,
      Summary summary,
      int at,
      boolean resolved,
      @Nullable List<Origin> callOrigins,
      @Nullable PointsToSet[] arguments) {
    this.solver = solver;
    this.graph = solver.graph;
    this.context = context;
    this.summary = summary;
    this.at = at;
    this.resolved = resolved;
    this.values = new PointsToSet[Summary.FIRST_NODE + summary.nodes().size()];
    if (summary.unknown() != null) {
      solver.callRecord(at).unknown = true;
      Constraint escape =
          solver.unfollowed().withoutSummary(context.method(), summary.unknown(), at);
      for (PointsToSet argument : arguments) {
        graph.constrain(argument, escape);
      }
    }
    for (int i = 0; i < summary.nodes().size(); i++) {
      copyNode(Summary.FIRST_NODE + i, summary.nodes().get(i), callOrigins, arguments);
    }
    for (int i = 0; i < summary.loads().size(); i++) {
      copyLoad(summary.loads().get(i));
    }
    for (int i = 0; i < summary.stores().size(); i++) {
      copyStore(summary.stores().get(i));
    }
    for (int i = 0; i < summary.calls().size(); i++) {
      copyCall(summary.calls().get(i));
    }
  }

  /** Sends what the callee returns and throws to one call of it. */
  void deliver(@Nullable PointsToSet result, List<CatchClause> clauses) {
    if (summary.unknown() != null) {
      graph.add(result, graph.shared(summary.unknown(), context.method().resultType()));
    }
    for (long rest = summary.returned(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.copy(value(node), result, cause(Cause.Action.RETURN, "", node));
    }
    for (long rest = summary.thrown(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      solver.raise(value(node), clauses, cause(Cause.Action.THROW, "", node));
    }
  }

  private void copyNode(
      int index,
      Summary.Node node,
      @Nullable List<Origin> callOrigins,
      @Nullable PointsToSet[] arguments) {
    PointsToSet value = node.kind() == Summary.Kind.PARAMETER ? arguments[node.parameter()] : null;
    if (value == null) {
      value = new PointsToSet();
    }
    values[index] = value;
    if (node.kind() == Summary.Kind.FRESH) {
      List<Origin> origins = node.origins().isEmpty() ? callOrigins : node.origins();
      solver.callRecord(at).unknown |= origins == null;
      solver.allocate(
          value, node.type(), at, false, origins == null ? List.of(Origin.UNKNOWN) : origins);
    } else if (node.kind() == Summary.Kind.CONSTANT) {
      graph.add(value, graph.constant(node.type()));
    } else if (node.kind() == Summary.Kind.EMPTY_ARRAY) {
      graph.add(value, graph.emptyArray(node.type()));
    }
    if (node.effects() != 0) {
      graph.constrain(value, new Constraint.Effects(node.effects()));
    }
    if (node.routes() != 0) {
      graph.constrain(
          value, new Constraint.Escape(node.routes(), cause(Cause.Action.ESCAPE, "", index)));
    }
  }

  private void copyLoad(Summary.Edge edge) {
    Cause cause = cause(Cause.Action.LOAD, edge.field(), edge.base());
    for (long rest = edge.values(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.constrain(value(edge.base()), new Constraint.Load(edge.field(), value(node), cause));
    }
  }

  private void copyStore(Summary.Edge edge) {
    PointsToSet stored = gather(edge.values(), Cause.Action.STORE, edge.field());
    graph.constrain(
        value(edge.base()), new Constraint.Store(edge.field(), requireNonNull(stored), null));
  }

  private void copyCall(Summary.PendingCall call) {
    @Nullable PointsToSet[] arguments = new PointsToSet[call.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = gather(call.arguments().get(i), Cause.Action.PASS, call.method());
    }
    List<CatchClause> clauses = new ArrayList<>(call.catches().size());
    for (Summary.Catch caught : call.catches()) {
      clauses.add(new CatchClause(caught.type(), scatter(caught.nodes())));
    }
    solver.calls.add(
        new VirtualCall(
            call.method(), arguments, scatter(call.result()), clauses, call.sources(), at));
  }

  /** A value that all of some nodes flow into. */
  private @Nullable PointsToSet gather(long nodes, Cause.Action action, Object subject) {
    if (nodes == 0) {
      return null;
    }
    PointsToSet union = new PointsToSet();
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.copy(value(node), union, cause(action, subject, node));
    }
    return union;
  }

  /** A value that flows into all of some nodes. */
  private @Nullable PointsToSet scatter(long nodes) {
    if (Long.bitCount(nodes) < 2) {
      return nodes == 0 ? null : value(Long.numberOfTrailingZeros(nodes));
    }
    PointsToSet source = new PointsToSet();
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      graph.copy(source, value(Long.numberOfTrailingZeros(rest)), null);
    }
    return source;
  }

  private PointsToSet value(int node) {
    PointsToSet value = values[node];
    if (value == null) {
      value = new PointsToSet();
      values[node] = value;
      graph.add(value, graph.global(EscapeRoute.GLOBAL.get(node)));
    }
    return value;
  }

  private @Nullable Cause cause(Cause.Action action, Object subject, int node) {
    return solver.isTracing()
        ? solver.cause(action, subject, at, new Cause.Inside(context, resolved, node))
        : null;
  }
}
