package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.IsExactType;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/** What a graph that was solved in the FINAL tier says of the parameters and the result. */
final class ParameterVerdicts {
  private final Solver solver;
  private final List<Node> nodes;

  /** The routes of each node, by its id. */
  private final int[] routes;

  ParameterVerdicts(Solver solver, int[] routes) {
    this.solver = solver;
    this.nodes = solver.graph().nodes();
    this.routes = routes;
  }

  List<BottomUpVerdicts.Parameter> parameters() {
    BitSet result = ReachableNodes.from(List.of(solver.returned()), true);
    BitSet stored = new BitSet();
    // An escaped object may hold any other, by a store that no summary shows.
    boolean holdsAnything = false;
    for (int id = result.nextSetBit(0); id >= 0; id = result.nextSetBit(id + 1)) {
      Node holder = nodes.get(id);
      for (FieldCell cell : holder.cells()) {
        for (Node content : cell) {
          stored.set(content.id());
        }
      }
      holdsAnything |=
          holder.escapes()
              && !Types.STRING.equals(holder.type())
              && holder.kind() != Node.Kind.EMPTY_ARRAY;
    }
    Supplier<AccessPaths> paths = Suppliers.memoize(() -> new AccessPaths(solver));
    BitSet passedToCall = ReachableNodes.from(arguments(), false);
    List<BottomUpVerdicts.Parameter> parameters = new ArrayList<>();
    for (int position = 0; position < solver.parameters().length; position++) {
      Node parameter = solver.parameters()[position];
      if (parameter != null) {
        boolean inResult = stored.get(parameter.id()) || (parameter.escapes() && holdsAnything);
        int own = routes[parameter.id()];
        List<String> storedIn = own == 0 ? List.of() : paths.get().holding(parameter);
        parameters.add(
            new BottomUpVerdicts.Parameter(
                position,
                own,
                contentRoutes(parameter),
                mayReturn(parameter),
                inResult,
                storedIn,
                passedToCall.get(parameter.id()),
                effects(parameter) & ObjectEffect.ALL,
                contentEffects(parameter)));
      }
    }
    return parameters;
  }

  BottomUpVerdicts.Result result() {
    boolean shared = false;
    BitSet inside = new BitSet();
    for (Node node : solver.returned()) {
      if (node.kind() == Node.Kind.PARAMETER) {
        continue;
      }
      if (node.escapes()) {
        shared = true;
      } else if (node.isPhantom() || (routes[node.id()] & EscapeRoute.PARAM.bit()) != 0) {
        inside.set(node.id());
      }
    }
    List<Integer> views = new ArrayList<>();
    for (int position = 0; position < solver.parameters().length && !inside.isEmpty(); position++) {
      if (solver.parameters()[position] != null
          && ReachableNodes.from(List.of(solver.values().get(position)), true).intersects(inside)) {
        views.add(position);
      }
    }
    return new BottomUpVerdicts.Result(shared, List.copyOf(views));
  }

  private List<PointsToSet> arguments() {
    List<PointsToSet> arguments = new ArrayList<>();
    for (Step step : solver.body().flow().steps()) {
      if (step instanceof Step.Call call) {
        for (int argument : call.arguments()) {
          if (argument != Step.NONE) {
            arguments.add(solver.values().get(argument));
          }
        }
      }
    }
    return arguments;
  }

  private static int effects(Node node) {
    return node.escapes()
        ? ObjectEffect.ALL | ObjectEffect.forHolder(ObjectEffect.ALL)
        : node.effects();
  }

  private int contentEffects(Node parameter) {
    int effects = ObjectEffect.forContents(effects(parameter));
    for (Node node : nodes) {
      if (node.kind() == Node.Kind.LOADED && node.root().equals(parameter)) {
        effects |= effects(node) | ObjectEffect.forContents(effects(node));
      }
    }
    return effects & ObjectEffect.ALL;
  }

  private int contentRoutes(Node parameter) {
    int widest = parameter.routes();
    for (Node node : nodes) {
      if (node.kind() == Node.Kind.LOADED && node.root().equals(parameter)) {
        widest |= routes[node.id()];
      }
    }
    return widest;
  }

  /** A parameter that has escaped may come back as any other escaped object. */
  private boolean mayReturn(Node parameter) {
    for (Node result : solver.returned()) {
      if (result.equals(parameter) || (parameter.escapes() && mayBe(result, parameter))) {
        return true;
      }
    }
    return false;
  }

  private boolean mayBe(Node result, Node parameter) {
    String declared = requireNonNull(parameter.type());
    if (result.kind() == Node.Kind.CONSTANT) {
      return Types.STRING.equals(result.type())
          && solver.facts().fit(Types.STRING, declared) != Hierarchy.Fit.NO;
    }
    String resultType =
        Objects.toString(solver.body().context().method().resultType(), Types.OBJECT);
    return (result.kind() == Node.Kind.GLOBAL
            || (result.kind() == Node.Kind.LOADED && result.escapes()))
        && (!solver.facts().ask(new IsExactType(declared))
            || solver.facts().fit(declared, resultType) != Hierarchy.Fit.NO);
  }
}
