package dev.moat.ipo.solve;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.EscapeGraph;
import dev.moat.ipo.graph.Use;
import dev.moat.ipo.graph.Var;
import dev.moat.program.flow.Route;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy of a callee's summary in the graph. Each node of the summary becomes a value. */
final class Instance {
  private final Solver solver;
  private final EscapeGraph graph;
  private final Unit unit;
  private final Summary summary;
  private final int at;
  private final boolean settled;
  private final @Nullable Var[] values;

  /**
   * Copies a summary.
   *
   * @param at the body's instruction under which the callee runs
   * @param callOrigins the origin of what a model makes, which is the call; null if that is not
   *     known
   * @param arguments the values that become its parameters
   */
  Instance(
      Solver solver,
      Unit unit,
      Summary summary,
      int at,
      boolean settled,
      @Nullable List<Origin> callOrigins,
      @Nullable Var[] arguments) {
    this.solver = solver;
    this.graph = solver.graph;
    this.unit = unit;
    this.summary = summary;
    this.at = at;
    this.settled = settled;
    this.values = new Var[Summary.FIRST_NODE + summary.nodes().size()];
    if (summary.unknown() != null) {
      solver.ledger(at).unknown = true;
      Use escape = solver.calls.unknownCode(summary.unknown(), at);
      for (Var argument : arguments) {
        graph.use(argument, escape);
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
  void deliver(@Nullable Var result, List<Catcher> catchers) {
    if (summary.unknown() != null) {
      graph.add(result, graph.shared(summary.unknown(), unit.method().resultType()));
    }
    for (long rest = summary.returned(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.copy(value(node), result, cause(Cause.Action.RETURN, "", node));
    }
    for (long rest = summary.thrown(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      solver.raise(value(node), catchers, cause(Cause.Action.THROW, "", node));
    }
  }

  private void copyNode(
      int index, Summary.Node node, @Nullable List<Origin> callOrigins, @Nullable Var[] arguments) {
    Var value = node.kind() == Summary.Kind.PARAMETER ? arguments[node.parameter()] : null;
    if (value == null) {
      value = new Var();
    }
    values[index] = value;
    if (node.kind() == Summary.Kind.FRESH) {
      List<Origin> origins = node.origins().isEmpty() ? callOrigins : node.origins();
      solver.ledger(at).unknown |= origins == null;
      solver.allocate(
          value, node.type(), at, false, origins == null ? List.of(Origin.UNKNOWN) : origins);
    } else if (node.kind() == Summary.Kind.CONSTANT) {
      graph.add(value, graph.constant(node.type()));
    } else if (node.kind() == Summary.Kind.EMPTY_ARRAY) {
      graph.add(value, graph.emptyArray(node.type()));
    }
    if (node.touches() != 0) {
      graph.use(value, new Use.Touches(node.touches()));
    }
    if (node.routes() != 0) {
      graph.use(value, new Use.Escape(node.routes(), cause(Cause.Action.ESCAPE, "", index)));
    }
  }

  private void copyLoad(Summary.Edge edge) {
    Cause cause = cause(Cause.Action.LOAD, edge.field(), edge.base());
    for (long rest = edge.values(); rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.use(value(edge.base()), new Use.Load(edge.field(), value(node), cause));
    }
  }

  private void copyStore(Summary.Edge edge) {
    Var stored = gather(edge.values(), Cause.Action.STORE, edge.field());
    graph.use(value(edge.base()), new Use.Store(edge.field(), requireNonNull(stored), null));
  }

  private void copyCall(Summary.PendingCall call) {
    @Nullable Var[] arguments = new Var[call.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = gather(call.arguments().get(i), Cause.Action.PASS, call.method());
    }
    List<Catcher> catchers = new ArrayList<>(call.catches().size());
    for (Summary.Catch caught : call.catches()) {
      catchers.add(new Catcher(caught.type(), scatter(caught.nodes())));
    }
    solver.calls.add(
        new VirtualCall(call.method(), arguments, scatter(call.result()), catchers, at));
  }

  /** A value that all of some nodes flow into. */
  private @Nullable Var gather(long nodes, Cause.Action action, Object subject) {
    if (nodes == 0) {
      return null;
    }
    Var union = new Var();
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      int node = Long.numberOfTrailingZeros(rest);
      graph.copy(value(node), union, cause(action, subject, node));
    }
    return union;
  }

  /** A value that flows into all of some nodes. */
  private @Nullable Var scatter(long nodes) {
    if (Long.bitCount(nodes) < 2) {
      return nodes == 0 ? null : value(Long.numberOfTrailingZeros(nodes));
    }
    Var source = new Var();
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      graph.copy(source, value(Long.numberOfTrailingZeros(rest)), null);
    }
    return source;
  }

  private Var value(int node) {
    Var value = values[node];
    if (value == null) {
      value = new Var();
      values[node] = value;
      graph.add(value, graph.global(Route.GLOBAL.get(node)));
    }
    return value;
  }

  private @Nullable Cause cause(Cause.Action action, Object subject, int node) {
    return solver.isTracing()
        ? solver.cause(action, subject, at, new Cause.Inside(unit, settled, node))
        : null;
  }
}
