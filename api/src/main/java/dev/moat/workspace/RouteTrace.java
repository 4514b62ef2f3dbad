package dev.moat.workspace;

import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.flow.EscapeRoute;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** The steps by which an object takes one route. */
public record RouteTrace(EscapeRoute route, List<TraceStep> steps) {
  private static final Comparator<RouteTrace> ORDER =
      Comparator.comparing((RouteTrace trace) -> !EscapeRoute.isGlobal(trace.route.bit()))
          .thenComparingInt(trace -> trace.steps.size());

  /** A trace for each of some routes: the widest first, then the shortest, then by name. */
  static List<RouteTrace> of(int routes, Function<EscapeRoute, List<TraceStep>> search) {
    return EscapeRoute.unpack(routes).stream()
        .sorted(Comparator.comparing(EscapeRoute::name))
        .map(route -> new RouteTrace(route, search.apply(route)))
        .sorted(ORDER)
        .toList();
  }
}
