package dev.moat.api;

import com.google.common.base.Suppliers;
import dev.moat.ipo.Engine;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.trace.TraceEvent;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.Refiner;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Explains the sites of one method, which share the work of solving it again. Not thread-safe. */
final class SiteTracer {
  /** The widest first, and of those the shortest. */
  static final Comparator<Trace> ORDER =
      Comparator.comparing((Trace trace) -> trace.route().scope())
          .reversed()
          .thenComparingInt(trace -> trace.steps().size());

  private final Code code;
  private final Engine engine;
  private final Refiner refiner;
  private final Presenter presenter;
  private final Supplier<Tracer> tracer;
  private final Supplier<MethodDetails> details;

  private record Found(Trace trace, List<TraceStep> hops) {}

  SiteTracer(Code code, Engine engine, Refiner refiner, Presenter presenter) {
    this.code = code;
    this.engine = engine;
    this.refiner = refiner;
    this.presenter = presenter;
    this.tracer = Suppliers.memoize(() -> new Tracers(engine).of(code.method()));
    this.details = Suppliers.memoize(() -> refiner.details(code));
  }

  MethodRef method() {
    return code.method();
  }

  List<Trace> traces(int offset) {
    Site site = siteAt(offset);
    return site == null ? List.of() : search(site).stream().map(Found::trace).toList();
  }

  EscapeGraph graph(SiteVerdict verdict) {
    Site site = siteAt(verdict.position().offset());
    String name = verdict.type().substring(verdict.type().lastIndexOf('.') + 1);
    if (site == null) {
      EscapeGraph.Node alone =
          new EscapeGraph.Node(EscapeGraph.Kind.OBJECT, name, verdict.position());
      return new EscapeGraph(List.of(alone), List.of(), List.of(), false);
    }
    List<Found> found = search(site);
    Drawing drawing = new Drawing(presenter, code.method(), site.ordinal(), name);
    found.forEach(each -> drawing.addTrace(each.trace().route(), each.hops()));
    // Where the local pass has proved that an object stays, nothing from outside holds it.
    drawing.addAside(tracer.get().holders(site.ordinal(), !found.isEmpty()));
    // Every object is passed to its constructor, so that is worth drawing only on a trace.
    List<TraceEvent> construction = List.of(new TraceEvent.Call(name + ".<init>"));
    drawing.addAside(
        tracer.get().calls(site.ordinal()).stream()
            .filter(call -> !call.events().equals(construction))
            .map(List::of)
            .toList());
    return drawing.finish(found.stream().map(Found::trace).toList());
  }

  private @Nullable Site siteAt(int offset) {
    int at = code.ordinalAt(offset);
    return at < 0 ? null : Site.at(at, code.instruction(at));
  }

  private List<Found> search(Site site) {
    return Presenter.routes(refiner.refinement(code).site(site.ordinal()).routes()).stream()
        .map(route -> search(site, route))
        .sorted(Comparator.comparing(Found::trace, ORDER))
        .toList();
  }

  private Found search(Site site, Route route) {
    int known = engine.bottomUp(code.method()).routesOf(site.ordinal());
    // The bottom-up pass may have lost the object before it came to a route that the local pass
    // found.
    List<TraceStep> hops =
        (known & Presenter.internal(route).bit()) != 0
            ? tracer
                .get()
                .site(site.ordinal(), Types.display(site.type()), Presenter.internal(route))
            : details.get().trace(site, Presenter.internal(route));
    return new Found(presenter.trace(route, hops), hops);
  }
}
