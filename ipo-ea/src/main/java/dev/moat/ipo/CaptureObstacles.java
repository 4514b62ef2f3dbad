package dev.moat.ipo;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.extract.VerdictExtraction;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Origin;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says why the objects that the calls of a method make are not captured. */
public final class CaptureObstacles {
  private static final String TWIN = "another object from the same instruction gets away";

  private final Engine engine;
  private final Solver solver;
  private final int[] routes;
  private final Map<Integer, BottomUpVerdicts.Call> candidates = new HashMap<>();
  private final Set<Map.Entry<Integer, Origin>> leaving = new HashSet<>();
  private final Map<MethodContext, String> unknownCode = new HashMap<>();

  /** Why the objects of a type, made under the call at an ordinal, are not captured. */
  public record Obstacle(int at, String type, String reason) {}

  private CaptureObstacles(Engine engine, MethodRef method, Solver solver) {
    this.engine = engine;
    this.solver = solver;
    this.routes = VerdictExtraction.routes(solver);
    engine.bottomUp(method).calls().forEach(call -> candidates.put(call.at(), call));
    for (AllocationSite site : solver.sites()) {
      if (routes[site.node().id()] != 0) {
        site.origins().forEach(origin -> leaving.add(Map.entry(site.at(), origin)));
      }
    }
  }

  /** In the order of the calls. Exceptions that are thrown, and what they hold, are left out. */
  public static List<Obstacle> of(Engine engine, MethodRef method) {
    LinkedBody body = engine.ownBody(method);
    Solver solver = body == null ? null : trace(body, engine.facts(Typing.SURE));
    return solver == null ? List.of() : new CaptureObstacles(engine, method, solver).find();
  }

  private static @Nullable Solver trace(LinkedBody body, Facts facts) {
    return body.flow().failure() == null ? Solver.trace(body, facts, Tier.FINAL, null) : null;
  }

  private List<Obstacle> find() {
    Set<Obstacle> found = new LinkedHashSet<>();
    for (AllocationSite site : solver.sites()) {
      if (site.own()
          || site.at() == Step.NOWHERE
          || (routes[site.node().id()] & EscapeRoute.THROW.bit()) != 0) {
        continue;
      }
      for (Origin origin : site.origins()) {
        String reason = reason(site, origin);
        if (reason != null) {
          String type = engine.reportedType(requireNonNull(site.node().type()));
          found.add(new Obstacle(site.at(), type, reason));
        }
      }
    }
    return found.stream().sorted(Comparator.comparingInt(Obstacle::at)).toList();
  }

  /** Null if the objects are captured, or the method never gets hold of them. */
  private @Nullable String reason(AllocationSite site, Origin origin) {
    int own = routes[site.node().id()];
    if (own != 0) {
      return EscapeRoute.unpack(own).stream()
          .map(route -> route.name().toLowerCase(Locale.ROOT).replace('_', '-'))
          .collect(joining(", ", "it leaves this frame by ", ""));
    }
    if (leaving.contains(Map.entry(site.at(), origin))) {
      return TWIN;
    }
    if (solver.callRecord(site.at()).build(List.of()).unknown()) {
      return unknownCode("the call", solver.unfollowed().under(site.at()));
    }
    BottomUpVerdicts.Call call = candidates.get(site.at());
    if (call == null || call.made().stream().noneMatch(made -> made.origin().equals(origin))) {
      return null;
    }
    CaptureAudit.Refusal refusal =
        CaptureAudit.refusal(call, origin, engine.callGraph, engine.summaries);
    return refusal == null ? null : describe(refusal);
  }

  private String describe(CaptureAudit.Refusal refusal) {
    MethodContext context = refusal.where();
    String where = context.method().shortName();
    return switch (refusal.kind()) {
      case LOST -> TWIN + ", or is not followed, in " + where;
      case BOUND ->
          "a bound was reached: more than "
              + CaptureAudit.MAX_CONTEXTS
              + " methods run under the call";
      case UNKNOWN_CODE ->
          unknownCode.computeIfAbsent(context, key -> unknownCode(where, firstUnfollowed(context)));
    };
  }

  /** The last tier leaves no call pending, so it meets every call that the others gave up. */
  private @Nullable String firstUnfollowed(MethodContext context) {
    LinkedBody body = engine.callGraph.body(context);
    Solver inner = trace(body, engine.facts());
    return inner == null ? null : inner.unfollowed().first();
  }

  private static String unknownCode(String where, @Nullable String call) {
    return "unknown code could make and keep another: "
        + where
        + (call == null ? " runs code that is not followed" : " runs " + call);
  }
}
