package dev.moat.ipo.trace;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Summariser;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Cell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.solve.Birth;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Explains how the objects of one method escape. It finds a path in the method's own graph, and
 * unfolds each edge that a summary brought by solving that callee again and searching there. Not
 * thread-safe.
 */
public final class Tracer {
  private static final int MAX_DEPTH = 64;

  private final CallGraph callGraph;
  private final Function<Tier, Facts> facts;
  private final MethodRef method;
  private final @Nullable Solver closed;
  private final Map<List<Object>, Optional<Callee>> callees = new HashMap<>();
  private @Nullable Surroundings surroundings;

  /** The edges that are being unfolded. A path may not use them again, or recursion would loop. */
  private final Set<List<Object>> unfolding = new HashSet<>();

  private record Callee(Solver solver, List<List<Node>> groups) {}

  /** Makes a tracer for a method. Its body is null if its class is not trusted. */
  public Tracer(
      MethodRef method,
      @Nullable LinkedBody body,
      CallGraph callGraph,
      Function<Tier, Facts> facts) {
    this.method = method;
    this.callGraph = callGraph;
    this.facts = facts;
    this.closed =
        body == null || body.flow().failure() != null ? null : solve(body, Tier.CLOSED, null);
  }

  /** The chain from an allocating instruction to one of its routes. */
  public List<Hop> site(int ordinal, String type, Route route) {
    return trace(new Hop(method, ordinal, "allocates " + type), nodesOf(ordinal), route);
  }

  /**
   * A chain from an allocating instruction to each object that may hold its objects, up to three
   * fields away, the nearest first.
   *
   * @param outside whether to include holders that the call did not make
   */
  public List<List<Hop>> holders(int ordinal, boolean outside) {
    return closed == null ? List.of() : surroundings(closed).holders(nodesOf(ordinal), outside);
  }

  /** The method's own calls that may receive the objects of an allocating instruction. */
  public List<Hop> calls(int ordinal) {
    return closed == null ? List.of() : surroundings(closed).calls(nodesOf(ordinal));
  }

  private Surroundings surroundings(Solver solver) {
    if (surroundings == null) {
      surroundings = new Surroundings(solver);
    }
    return surroundings;
  }

  private List<Node> nodesOf(int ordinal) {
    return closed == null
        ? List.of()
        : closed.births().stream()
            .filter(birth -> birth.own() && birth.at() == ordinal)
            .map(Birth::node)
            .toList();
  }

  /** The chain from a parameter, counting the receiver, to one of its routes. */
  public List<Hop> parameter(int position, String name, Route route) {
    List<Node> starts =
        closed == null ? List.of() : List.of(requireNonNull(closed.parameters()[position]));
    return trace(new Hop(method, 0, "receives " + name), starts, route);
  }

  /** Objects that come from a callee or a field and become global by one route. */
  public record Shared(String type, Route route, List<Hop> hops) {}

  /** The objects of some types that the method makes global without allocating them itself. */
  public List<Shared> shared(Predicate<String> types) {
    List<Shared> shared = new ArrayList<>();
    if (closed == null) {
      return shared;
    }
    for (Birth birth : closed.births()) {
      if (!birth.own()) {
        addShared(birth.node(), birth.at(), "makes", types, shared);
      }
    }
    for (Node holder : closed.graph().nodes()) {
      for (Cell cell : holder.cells()) {
        Node loaded = cell.initial();
        Cause load = cell.readers().isEmpty() ? null : cell.readers().get(0).cause();
        if (loaded != null && load != null && !holder.escapes()) {
          addShared(loaded, load.at(), "reads", types, shared);
        }
      }
    }
    return shared;
  }

  private void addShared(
      Node node, int at, String verb, Predicate<String> types, List<Shared> shared) {
    String type = node.type();
    if (type != null && node.escapes() && types.test(type)) {
      for (Route route : Route.unpack(node.routes())) {
        Hop first = new Hop(method, at, verb + " a " + Types.display(type));
        shared.add(new Shared(type, route, trace(first, List.of(node), route)));
      }
    }
  }

  private List<Hop> trace(Hop first, List<Node> starts, Route route) {
    List<Hop> hops = new ArrayList<>(List.of(first));
    if (closed == null) {
      Narration.append(hops, "in a method whose code is not analysed");
    } else if (!unfold(closed, Tier.CLOSED, starts, new PathSearch.Leaves(route), hops)) {
      Narration.append(hops, "which is merged with objects that escape");
    } else if (route == Route.PARAM) {
      Narration.append(hops, "of an object that the caller passed in");
    }
    return hops;
  }

  private boolean unfold(
      Solver solver, Tier tier, List<Node> starts, PathSearch.Goal goal, List<Hop> hops) {
    List<PathSearch.Edge> path =
        PathSearch.find(solver, starts, goal, cause -> !unfolding.contains(key(cause)));
    if (path == null) {
      return false;
    }
    for (PathSearch.Edge edge : path) {
      Cause cause = edge.cause();
      MethodRef here = solver.body().unit().method();
      if (cause != null && cause.inside() != null && cause.action() == Cause.Action.LOAD) {
        // The steps that lead to a load happen to the holder, so only the call and the load are
        // shown.
        if (hops.stream().noneMatch(hop -> hop.method().equals(here) && hop.at() == cause.at())) {
          hops.add(
              new Hop(
                  here,
                  cause.at(),
                  "reached through its holder by " + cause.inside().unit().method().shortName()));
        }
        List<Hop> inside = new ArrayList<>(List.of(hops.get(hops.size() - 1)));
        unfoldCallee(cause, cause.inside(), tier, goal, inside);
        hops.add(inside.get(inside.size() - 1));
      } else if (cause != null && cause.inside() != null) {
        unfoldCallee(cause, cause.inside(), tier, goal, hops);
      } else if (cause != null) {
        Narration.describe(here, cause, goal, hops);
      }
      if (edge.into() != null) {
        Narration.append(hops, new Move.Held(Holder.of(edge.into().holder(), solver)));
      }
      if (edge.intoShared()) {
        Narration.append(hops, "of an object that is already shared");
        Narration.append(hops, new Move.Held(Holder.shared(here)));
      } else if (edge.holder() != null) {
        Narration.append(
            hops, "of " + Narration.describe(edge.holder(), solver) + ", which is then");
      }
    }
    return true;
  }

  private void unfoldCallee(
      Cause cause, Cause.Inside inside, Tier outer, PathSearch.Goal outerGoal, List<Hop> hops) {
    Tier tier = inside.settled() ? outer.forSettled() : outer.forCallees();
    Callee callee = unfolding.size() < MAX_DEPTH ? callee(inside.unit(), tier) : null;
    PathSearch.Goal goal =
        cause.action() == Cause.Action.ESCAPE
            ? outerGoal
            : new PathSearch.Undergoes(cause.action(), cause.subject());
    unfolding.add(key(cause));
    if (callee == null
        || !unfold(
            callee.solver(),
            tier,
            callee.groups().get(inside.node() - Summary.FIRST_NODE),
            goal,
            hops)) {
      Narration.describe(
          inside.unit().method(),
          new Cause(cause.action(), cause.subject(), Step.NOWHERE, null),
          goal,
          hops);
    }
    unfolding.remove(key(cause));
  }

  private static List<Object> key(Cause cause) {
    return cause.inside() == null
        ? List.of()
        : List.of(cause.inside(), cause.action(), cause.subject());
  }

  private @Nullable Callee callee(Unit unit, Tier tier) {
    return callees.computeIfAbsent(List.of(unit, tier), key -> reproduce(unit, tier)).orElse(null);
  }

  /**
   * Solves a unit so that it yields its summary again, which for a recursive one may take a join.
   */
  private Optional<Callee> reproduce(Unit unit, Tier tier) {
    Summary summary = facts.apply(tier).callee(unit);
    boolean recursive = callGraph.componentOf(unit).isRecursive();
    for (Summary floor : Arrays.asList(null, summary)) {
      Solver solver = solve(callGraph.body(unit), tier, floor);
      Summariser.Result result = solver == null ? null : Summariser.summarise(solver, recursive);
      if (solver != null && result != null && result.solved().summary().equals(summary)) {
        return Optional.of(new Callee(solver, result.groups()));
      }
    }
    return Optional.empty();
  }

  private @Nullable Solver solve(LinkedBody body, Tier tier, @Nullable Summary floor) {
    try {
      return Solver.solve(body, facts.apply(tier), tier, true, floor);
    } catch (OverBudget e) {
      return null;
    }
  }
}
