package dev.moat.workspace;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.trace.TraceEvent;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.Refiner;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Explains the sites of one method, which share the work of solving it again. Not thread-safe. */
public final class SiteTracer {
  private final Code code;
  private final Engine engine;
  private final Refiner refiner;

  private final Supplier<Tracer> tracer;
  private final Supplier<MethodDetails> details;

  SiteTracer(Code code, Engine engine, Refiner refiner) {
    this.code = code;
    this.engine = engine;
    this.refiner = refiner;

    this.tracer = Suppliers.memoize(() -> new Tracers(engine).of(code.method()));
    this.details = Suppliers.memoize(() -> refiner.details(code));
  }

  /** Why a site of a body that is at hand, which may be a client's, escapes. */
  public static List<RouteTrace> traces(Engine engine, MethodDetails details, Site site) {
    LinkedBody body = details.body();
    Tracers tracers = new Tracers(engine);
    Supplier<Tracer> tracer =
        Suppliers.memoize(
            () -> body == null ? tracers.of(details.code().method()) : tracers.of(body));
    return RouteTrace.of(
        details.refinement().site(site.ordinal()).routes(),
        route -> search(site, route, details.bottomUp(), tracer, () -> details));
  }

  MethodRef method() {
    return code.method();
  }

  List<RouteTrace> traces(int offset) {
    Site site = siteAt(offset);
    return site == null ? List.of() : search(site);
  }

  /**
   * Where the objects of the site at an offset may go; null if there is no site.
   *
   * @param name the simple name of their class
   */
  public @Nullable Drawing graph(int offset, String name) {
    Site site = siteAt(offset);
    if (site == null) {
      return null;
    }
    List<RouteTrace> found = search(site);
    Drawing drawing = new Drawing(code.method(), site.ordinal(), name);
    found.forEach(drawing::addTrace);
    // Where the local pass has proved that an object stays, nothing from outside holds it.
    drawing.addAside(tracer.get().holders(site.ordinal(), !found.isEmpty()));
    // Every object is passed to its constructor, so that is worth drawing only on a trace.
    List<TraceEvent> construction = List.of(new TraceEvent.Call(name + ".<init>"));
    drawing.addAside(
        tracer.get().calls(site.ordinal()).stream()
            .filter(call -> !call.events().equals(construction))
            .map(List::of)
            .toList());
    return drawing;
  }

  private @Nullable Site siteAt(int offset) {
    int at = code.ordinalAt(offset);
    return at < 0 ? null : code.site(at);
  }

  private List<RouteTrace> search(Site site) {
    return RouteTrace.of(
        refiner.refinement(code).site(site.ordinal()).routes(),
        route -> search(site, route, engine.bottomUp(code.method()), tracer, details));
  }

  private static List<TraceStep> search(
      Site site,
      EscapeRoute route,
      BottomUpVerdicts bottomUp,
      Supplier<Tracer> tracer,
      Supplier<MethodDetails> details) {
    int known = bottomUp.routesOf(site.ordinal());
    if ((known & route.bit()) == 0 && route != EscapeRoute.RETURN && route != EscapeRoute.THROW) {
      return List.of(
          new TraceStep(
              details.get().code().method(),
              site.ordinal(),
              "allocates "
                  + Types.display(site.type())
                  + ", which the class file may let out where the body does not"));
    }
    // The bottom-up pass may have lost the object before it came to a route that the local pass
    // found.
    return (known & route.bit()) != 0
        ? tracer.get().site(site.ordinal(), Types.display(site.type()), route)
        : details.get().trace(site, route);
  }
}
