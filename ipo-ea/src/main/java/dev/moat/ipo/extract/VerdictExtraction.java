package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.IsExactType;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.CallRecord;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Origin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a method's own verdicts off its graph, solved in the FINAL tier. */
public final class VerdictExtraction {
  private static final Comparator<BottomUpVerdicts.Candidate> BY_ORIGIN =
      Comparator.comparing(BottomUpVerdicts.Candidate::origin)
          .thenComparing(BottomUpVerdicts.Candidate::type);

  private final Solver solver;
  private final List<Node> nodes;
  private final int[] routes;

  /** Solves a body in the FINAL tier, where no call is left pending for a caller. */
  public static BottomUpVerdicts solve(LinkedBody body, Facts facts) {
    try {
      return new VerdictExtraction(Solver.solve(body, facts, Tier.FINAL, null)).bottomUp();
    } catch (OverBudget e) {
      return BottomUpVerdicts.unknown(EscapeRoute.LIMIT);
    }
  }

  /** The routes of each node of a graph that was solved in the FINAL tier, by its id. */
  public static int[] routes(Solver solver) {
    return new VerdictExtraction(solver).routes;
  }

  /**
   * The objects that outlive a call of a body, among those made under some of its instructions.
   *
   * @param resolved the targets that were found under those instructions
   * @param unknown whether unknown code runs there
   */
  public record Leaks(Set<Origin> lost, Set<MethodContext> resolved, boolean unknown) {}

  /** Null if solving takes too much work. */
  public static @Nullable Leaks leaks(LinkedBody body, Facts facts, IntPredicate instructions) {
    try {
      return new VerdictExtraction(Solver.solve(body, facts, Tier.FINAL, null)).leaks(instructions);
    } catch (OverBudget e) {
      return null;
    }
  }

  private Leaks leaks(IntPredicate instructions) {
    Set<Origin> lost = new HashSet<>();
    for (AllocationSite site : solver.sites()) {
      if (instructions.test(site.at()) && routes[site.node().id()] != 0) {
        lost.addAll(site.origins());
      }
    }
    Set<MethodContext> resolved = new HashSet<>();
    boolean unknown = false;
    for (Step step : solver.body().flow().steps()) {
      if (instructions.test(step.at())) {
        resolved.addAll(solver.callRecord(step.at()).resolved());
        unknown |= solver.callRecord(step.at()).build(List.of()).unknown();
      }
    }
    return new Leaks(lost, resolved, unknown);
  }

  private VerdictExtraction(Solver solver) {
    this.solver = solver;
    this.nodes = solver.graph().nodes();
    this.routes = new int[nodes.size()];
    List<PointsToSet> foreign = new ArrayList<>();
    for (Node node : nodes) {
      routes[node.id()] = node.routes();
      if (node.isPhantom()) {
        foreign.addAll(node.cells());
      }
    }
    mark(List.of(solver.returned()), EscapeRoute.RETURN);
    mark(List.of(solver.thrown()), EscapeRoute.THROW);
    mark(foreign, EscapeRoute.PARAM);
  }

  private BottomUpVerdicts bottomUp() {
    SortedMap<Integer, Integer> sites = new TreeMap<>();
    for (AllocationSite site : solver.sites()) {
      if (site.own()) {
        sites.merge(site.at(), routes[site.node().id()], (a, b) -> a | b);
      }
    }
    return new BottomUpVerdicts(sites, parameters(), calls(), result(), stayingResults(), null);
  }

  /**
   * Unlike a capture this says nothing of other objects of the same origin, so unknown code may run
   * under the call.
   *
   * <pre>{@code
   * Point at() { listener.asked(); return new Point(x, y); }
   * int x() { return at().x; }  // the result stays, though the listener may make other points
   * }</pre>
   */
  private List<Integer> stayingResults() {
    int[] madeUnder = new int[nodes.size()];
    Arrays.fill(madeUnder, Step.NOWHERE);
    for (AllocationSite site : solver.sites()) {
      if (!site.own() && routes[site.node().id()] == 0) {
        madeUnder[site.node().id()] = site.at();
      }
    }
    SortedMap<Integer, Boolean> stays = new TreeMap<>();
    for (Step step : solver.body().flow().steps()) {
      if (step instanceof Step.Call call
          && call.result() != Step.NONE
          && call.at() != Step.NOWHERE) {
        PointsToSet result = solver.values().get(call.result());
        boolean all = result.size() > 0;
        for (int i = 0; all && i < result.size(); i++) {
          all = madeUnder[result.node(i).id()] == call.at();
        }
        stays.merge(call.at(), all, Boolean::logicalAnd);
      }
    }
    stays.values().removeIf(all -> !all);
    return List.copyOf(stays.keySet());
  }

  private void mark(List<PointsToSet> starts, EscapeRoute route) {
    BitSet reached = reachable(starts, false);
    for (int id = reached.nextSetBit(0); id >= 0; id = reached.nextSetBit(id + 1)) {
      routes[id] |= route.bit();
    }
  }

  /**
   * The nodes of some values and all that is stored in them. With {@code throughLoads}, also what
   * other code had left in their fields.
   */
  private static BitSet reachable(List<? extends PointsToSet> starts, boolean throughLoads) {
    BitSet seen = new BitSet();
    ArrayList<Node> found = new ArrayList<>();
    for (PointsToSet start : starts) {
      collect(start, seen, found);
    }
    for (int i = 0; i < found.size(); i++) {
      for (FieldCell cell : found.get(i).cells()) {
        collect(cell, seen, found);
        if (throughLoads && cell.initial() != null) {
          collect(cell.initial(), seen, found);
        }
      }
    }
    return seen;
  }

  private static void collect(PointsToSet value, BitSet seen, List<Node> found) {
    for (int i = 0; i < value.size(); i++) {
      collect(value.node(i), seen, found);
    }
  }

  private static void collect(Node node, BitSet seen, List<Node> found) {
    if (!seen.get(node.id())) {
      seen.set(node.id());
      found.add(node);
    }
  }

  private List<BottomUpVerdicts.Parameter> parameters() {
    BitSet result = reachable(List.of(solver.returned()), true);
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
    BitSet passedToCall = reachable(arguments(), false);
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

  private BottomUpVerdicts.Result result() {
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
          && reachable(List.of(solver.values().get(position)), true).intersects(inside)) {
        views.add(position);
      }
    }
    return new BottomUpVerdicts.Result(shared, List.copyOf(views));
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

  private List<BottomUpVerdicts.Call> calls() {
    BitSet held = reachable(solver.values(), false);
    SortedMap<Integer, SortedSet<BottomUpVerdicts.Candidate>> staying = new TreeMap<>();
    Map<Integer, Set<Origin>> leaving = new HashMap<>();
    for (AllocationSite site : solver.sites()) {
      Node node = site.node();
      if (site.own() || site.at() == Step.NOWHERE) {
        continue;
      }
      if (routes[node.id()] != 0) {
        leaving.computeIfAbsent(site.at(), at -> new HashSet<>()).addAll(site.origins());
      } else if (held.get(node.id())) {
        for (Origin origin : site.origins()) {
          staying
              .computeIfAbsent(site.at(), at -> new TreeSet<>(BY_ORIGIN))
              .add(new BottomUpVerdicts.Candidate(origin, requireNonNull(node.type())));
        }
      }
    }
    List<BottomUpVerdicts.Call> calls = new ArrayList<>();
    MethodRef method = solver.body().context().method();
    staying.forEach(
        (at, made) -> {
          Set<Origin> escaping = leaving.getOrDefault(at, Set.of());
          made.removeIf(
              candidate ->
                  escaping.contains(candidate.origin())
                      || candidate.origin().equals(Origin.UNKNOWN));
          CallRecord callRecord = solver.callRecord(at).build(List.of());
          if (callRecord.unknown()) {
            // Only what a model makes can do without an audit.
            made.removeIf(candidate -> !candidate.origin().isCallIn(method));
          }
          if (!made.isEmpty()) {
            calls.add(new BottomUpVerdicts.Call(at, List.copyOf(made), callRecord));
          }
        });
    return calls;
  }
}
