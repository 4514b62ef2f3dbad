package dev.moat.ownership.findings;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Finds the objects and parameters that a method hands to another thread or task. */
final class ThreadCrossings {
  private ThreadCrossings() {}

  static List<OwnershipFinding> in(Engine engine, MethodDetails details) {
    LinkedBody body = details.body();
    if (body == null) {
      return List.of();
    }
    Supplier<Tracer> tracer = Suppliers.memoize(() -> new Tracers(engine).of(body));
    List<OwnershipFinding> findings = new ArrayList<>();
    for (Site site : details.code().sites()) {
      String type = Types.display(site.type());
      if (crosses(details.refinement().site(site.ordinal()).routes())
          && engine.facts().fit(site.type(), "java/lang/Thread") != Hierarchy.Fit.YES) {
        add(
            site.ordinal(),
            type,
            tracer.get().site(site.ordinal(), type, EscapeRoute.THREAD),
            findings);
      }
    }
    for (BottomUpVerdicts.Parameter parameter : details.bottomUp().parameters()) {
      String name = body.member().parameterName(parameter.position());
      if (crosses(parameter.routes()) && details.code().size() > 0) {
        add(
            0,
            name,
            tracer.get().parameter(parameter.position(), name, EscapeRoute.THREAD),
            findings);
      }
    }
    return findings;
  }

  private static boolean crosses(int routes) {
    return (routes & EscapeRoute.THREAD.bit()) != 0;
  }

  /** The collector's own thread gets every weak reference, which is no task of the program's. */
  private static void add(
      int at, String subject, List<TraceStep> trace, List<OwnershipFinding> findings) {
    if (!trace.get(trace.size() - 1).method().owner().startsWith("java/lang/ref/")) {
      findings.add(
          new OwnershipFinding(
              OwnershipFinding.Kind.CROSSES_THREADS,
              at,
              subject + " crosses to another thread or task",
              trace,
              List.of()));
    }
  }
}
