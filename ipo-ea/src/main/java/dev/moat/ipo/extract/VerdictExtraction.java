package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.CallRecord;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Origin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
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
    ParameterVerdicts signature = new ParameterVerdicts(solver, routes);
    return new BottomUpVerdicts(
        sites, signature.parameters(), calls(), signature.result(), stayingResults(), null);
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
    BitSet reached = ReachableNodes.from(starts, false);
    for (int id = reached.nextSetBit(0); id >= 0; id = reached.nextSetBit(id + 1)) {
      routes[id] |= route.bit();
    }
  }

  private List<BottomUpVerdicts.Call> calls() {
    BitSet held = ReachableNodes.from(solver.values(), false);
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
