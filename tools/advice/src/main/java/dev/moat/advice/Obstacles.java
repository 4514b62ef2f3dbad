package dev.moat.advice;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.profile.Charge;
import dev.moat.api.Moat;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says why the objects of an instruction must exist. */
record Obstacles(Moat moat, ProgramCode code) {
  /** The last step of the shortest trace that the inputs take, which is the one to change. */
  Trace.@Nullable Step escape(Charge charge) {
    return verdict(charge.at()).stream()
        .filter(site -> site.scope() != Scope.FRAME && charge.fits() && !charge.isStartUp())
        .flatMap(site -> moat.explain(site).stream().limit(1))
        .flatMap(trace -> trace.steps().stream())
        .filter(step -> code.inputs().contains(step.position().method().className()))
        .reduce((earlier, later) -> later)
        .orElse(null);
  }

  /** For a line without advice. */
  String remark(Charge heaviest) {
    if (heaviest.isStartUp()) {
      return "Nothing to change: this is paid once, as classes are loaded and initialised.";
    }
    if (!heaviest.fits()) {
      return "The profile does not fit this line. Was it recorded with another build?";
    }
    Optional<SiteVerdict> site = verdict(heaviest.at());
    if (heaviest.via() != null || site.isEmpty()) {
      return heaviest.below().isEmpty() || isJdk(heaviest.below().get(0).method().className())
          ? "Moat knows no change but to make this call less often."
          : "Moat knows no change here. Add the library to the inputs to see its own lines.";
    }
    Set<Route> routes = site.get().routes();
    if (routes.isEmpty()) {
      return "Moat knows no change, though the object dies with this call.";
    }
    return EnumSet.of(Route.UNKNOWN_CALL, Route.LIMIT, Route.NATIVE).containsAll(routes)
        ? "Moat knows no change: the object goes to code that it cannot follow."
        : "Nothing to change on this line: the object outlives the call.";
  }

  private boolean isJdk(String className) {
    return moat.structure().isJdkClass(className);
  }

  private Optional<SiteVerdict> verdict(Instruction at) {
    return moat.verdict(at.method().id(), at.offset());
  }
}
