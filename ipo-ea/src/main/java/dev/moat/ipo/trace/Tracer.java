package dev.moat.ipo.trace;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.SummaryExtraction;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.EscapeRoute;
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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Explains how the objects of one method escape. It finds a path in the method's own graph, and
 * expands each edge that a summary brought by solving that callee again and searching there. Not
 * thread-safe.
 */
public final class Tracer {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_SOURCE_DEPTH = 3;

  private final CallGraph callGraph;
  private final Function<Tier, Facts> facts;
  private final MethodRef method;
  private final @Nullable Solver own;
  private final Map<List<Object>, Optional<Callee>> callees = new HashMap<>();
  private final Supplier<HoldersAndCalls> holdersAndCalls;

  /** The edges that are being expanded. A path may not use them again, or recursion would loop. */
  private final Set<List<Object>> expanding = new HashSet<>();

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
    this.own =
        body == null || body.flow().failure() != null
            ? null
            : Solver.trace(body, facts.apply(Tier.FINAL), Tier.FINAL, null);
    this.holdersAndCalls = Suppliers.memoize(() -> new HoldersAndCalls(requireNonNull(own)));
  }

  /** The chain from an allocating instruction to one of its routes. */
  public List<TraceStep> site(int ordinal, String type, EscapeRoute route) {
    return trace(new TraceStep(method, ordinal, "allocates " + type), nodesOf(ordinal), route);
  }

  /**
   * A chain from an allocating instruction to each object that may hold its objects, up to three
   * fields away, the nearest first.
   *
   * @param outside whether to include holders that the call did not make
   */
  public List<List<TraceStep>> holders(int ordinal, boolean outside) {
    return own == null ? List.of() : holdersAndCalls.get().holders(nodesOf(ordinal), outside);
  }

  /** The method's own calls that may receive the objects of an allocating instruction. */
  public List<TraceStep> calls(int ordinal) {
    return own == null ? List.of() : holdersAndCalls.get().calls(nodesOf(ordinal));
  }

  private List<Node> nodesOf(int ordinal) {
    return own == null
        ? List.of()
        : own.sites().stream()
            .filter(site -> site.own() && site.at() == ordinal)
            .map(AllocationSite::node)
            .toList();
  }

  /** The chain from a parameter, counting the receiver, to one of its routes. */
  public List<TraceStep> parameter(int position, String name, EscapeRoute route) {
    List<Node> starts =
        own == null ? List.of() : List.of(requireNonNull(own.parameters()[position]));
    return trace(new TraceStep(method, 0, "receives " + name), starts, route);
  }

  /** Objects that come from a callee or a field and become global by one route. */
  public record Shared(String type, EscapeRoute route, List<TraceStep> steps) {}

  /** The objects of some types that the method makes global without allocating them itself. */
  public List<Shared> shared(Predicate<String> types) {
    List<Shared> shared = new ArrayList<>();
    if (own == null) {
      return shared;
    }
    for (AllocationSite site : own.sites()) {
      if (!site.own()) {
        addShared(site.node(), site.at(), "makes", types, shared);
      }
    }
    for (Node holder : own.graph().nodes()) {
      for (FieldCell cell : holder.cells()) {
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
      for (EscapeRoute route : EscapeRoute.unpack(node.routes())) {
        TraceStep first = new TraceStep(method, at, verb + " a " + Types.display(type));
        shared.add(new Shared(type, route, trace(first, List.of(node), route)));
      }
    }
  }

  private List<TraceStep> trace(TraceStep first, List<Node> starts, EscapeRoute route) {
    List<TraceStep> steps = new ArrayList<>(List.of(first));
    if (own == null) {
      TraceWording.append(steps, "in a method whose code is not analysed");
    } else if (!expand(own, Tier.FINAL, starts, new PathSearch.Leaves(route), steps)) {
      TraceWording.append(steps, "which is merged with objects that escape");
    } else if (route == EscapeRoute.PARAM) {
      TraceWording.append(steps, "of an object that the caller passed in");
    }
    return steps;
  }

  private boolean expand(
      Solver solver, Tier tier, List<Node> starts, PathSearch.Goal goal, List<TraceStep> steps) {
    List<PathSearch.Edge> path =
        PathSearch.find(solver, starts, goal, cause -> !expanding.contains(key(cause)));
    if (path == null) {
      return false;
    }
    for (PathSearch.Edge edge : path) {
      Cause cause = edge.cause();
      MethodRef here = solver.body().context().method();
      if (cause != null && cause.inside() != null && cause.action() == Cause.Action.LOAD) {
        // The steps that lead to a load happen to the holder, so only the call and the load are
        // shown.
        if (steps.stream()
            .noneMatch(step -> step.method().equals(here) && step.at() == cause.at())) {
          steps.add(
              new TraceStep(
                  here,
                  cause.at(),
                  "reached through its holder by "
                      + cause.inside().context().method().shortName()));
        }
        List<TraceStep> inside = new ArrayList<>(List.of(steps.get(steps.size() - 1)));
        expandCallee(cause, cause.inside(), tier, goal, inside);
        steps.add(inside.get(inside.size() - 1));
      } else if (cause != null && cause.inside() != null) {
        expandCallee(cause, cause.inside(), tier, goal, steps);
      } else if (cause != null) {
        TraceWording.describe(here, cause, goal, steps);
      }
      if (edge.into() != null) {
        TraceWording.append(steps, new TraceEvent.Held(Holder.of(edge.into().holder(), solver)));
      }
      if (edge.intoShared() != null && goal instanceof PathSearch.Leaves leaves) {
        String source =
            source(solver, tier, leaves.route(), SharedSources.holderOf(edge.intoShared()), 0);
        TraceWording.append(
            steps,
            "of an object that is already shared"
                + (source == null ? "" : ": it comes from " + source));
        TraceWording.append(steps, new TraceEvent.Held(Holder.shared(here)));
      } else if (edge.holder() != null) {
        TraceWording.append(
            steps, "of " + TraceWording.describe(edge.holder(), solver) + ", which is then");
      }
    }
    return true;
  }

  /** How a shared object came into a value, followed through a few callees that return it. */
  private @Nullable String source(
      Solver solver, Tier tier, EscapeRoute route, Predicate<PointsToSet> goal, int depth) {
    return new SharedSources(solver, route, goal)
        .find(
            context -> {
              Callee callee = depth < MAX_SOURCE_DEPTH ? callee(context, tier.forCallees()) : null;
              return callee == null
                  ? null
                  : source(
                      callee.solver(),
                      tier.forCallees(),
                      route,
                      callee.solver().returned()::equals,
                      depth + 1);
            });
  }

  private void expandCallee(
      Cause cause,
      Cause.Inside inside,
      Tier outer,
      PathSearch.Goal outerGoal,
      List<TraceStep> steps) {
    Tier tier = inside.resolved() ? outer.forResolved() : outer.forCallees();
    Callee callee = expanding.size() < MAX_DEPTH ? callee(inside.context(), tier) : null;
    PathSearch.Goal goal =
        cause.action() == Cause.Action.ESCAPE
            ? outerGoal
            : new PathSearch.Undergoes(cause.action(), cause.subject());
    expanding.add(key(cause));
    if (callee == null
        || !expand(
            callee.solver(),
            tier,
            callee.groups().get(inside.node() - Summary.FIRST_NODE),
            goal,
            steps)) {
      TraceWording.describe(
          inside.context().method(),
          new Cause(cause.action(), cause.subject(), Step.NOWHERE, null),
          goal,
          steps);
    }
    expanding.remove(key(cause));
  }

  private static List<Object> key(Cause cause) {
    return cause.inside() == null
        ? List.of()
        : List.of(cause.inside(), cause.action(), cause.subject());
  }

  private @Nullable Callee callee(MethodContext context, Tier tier) {
    return callees
        .computeIfAbsent(List.of(context, tier), key -> reproduce(context, tier))
        .orElse(null);
  }

  /**
   * Solves a callee so that it yields its summary again, which for a recursive one may take a join.
   */
  private Optional<Callee> reproduce(MethodContext context, Tier tier) {
    Summary summary = facts.apply(tier).callee(context);
    boolean recursive = callGraph.componentOf(context).isRecursive();
    for (Summary lowerBound : Arrays.asList(null, summary)) {
      Solver solver = Solver.trace(callGraph.body(context), facts.apply(tier), tier, lowerBound);
      SummaryExtraction.Result result =
          solver == null ? null : SummaryExtraction.summarise(solver, recursive);
      if (solver != null && result != null && result.solved().summary().equals(summary)) {
        return Optional.of(new Callee(solver, result.groups()));
      }
    }
    return Optional.empty();
  }
}
