package dev.moat.ownership.findings;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.trace.Hop;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.facts.Details;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.Route;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Finds the objects and parameters that a method hands to another thread or task. */
final class Crossings {
  private Crossings() {}

  static List<Remark> in(Engine engine, Details details) {
    LinkedBody body = details.body();
    if (body == null) {
      return List.of();
    }
    Supplier<Tracer> tracer =
        Suppliers.memoize(() -> new Tracers(engine).of(body.unit().method(), body));
    List<Remark> remarks = new ArrayList<>();
    for (Site site : details.code().sites()) {
      String type = Types.display(site.type());
      if (crosses(details.refinement().site(site.ordinal()).routes())
          && engine.facts().fit(site.type(), "java/lang/Thread") != Hierarchy.Fit.YES) {
        add(site.ordinal(), type, tracer.get().site(site.ordinal(), type, Route.THREAD), remarks);
      }
    }
    for (Findings.Parameter parameter : details.findings().parameters()) {
      String name = body.member().parameterName(parameter.position());
      if (crosses(parameter.routes()) && details.code().size() > 0) {
        add(0, name, tracer.get().parameter(parameter.position(), name, Route.THREAD), remarks);
      }
    }
    return remarks;
  }

  private static boolean crosses(int routes) {
    return (routes & Route.THREAD.bit()) != 0;
  }

  /** The collector's own thread gets every weak reference, which is no task of the program's. */
  private static void add(int at, String subject, List<Hop> trace, List<Remark> remarks) {
    if (!trace.get(trace.size() - 1).method().owner().startsWith("java/lang/ref/")) {
      remarks.add(
          new Remark(
              Remark.Kind.CROSSES_THREADS,
              at,
              subject + " crosses to another thread or task",
              trace,
              List.of()));
    }
  }
}
