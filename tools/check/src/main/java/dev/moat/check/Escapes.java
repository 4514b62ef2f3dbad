package dev.moat.check;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Duty;
import java.util.ArrayList;
import java.util.List;

/** Checks that a parameter, or the objects of a method, do not outlive the call. */
record Escapes(Programs programs, Declarations declarations) {
  List<Violation> check(Duty duty) {
    String parameter = duty.parameter();
    return programs.search(
        duty.rule().throwingPaths(),
        moat ->
            parameter == null
                ? sites(moat, duty.method())
                : parameter(moat, duty.method(), parameter));
  }

  /** Where the analysis loses sight of an object, it cannot say that the object does escape. */
  static String verb(Route route) {
    return switch (route) {
          case UNKNOWN_CALL, NATIVE, LIMIT -> "may escape";
          default -> "escapes";
        }
        + " by "
        + route.label();
  }

  /** With the route, so that a baseline does not excuse an escape that has become worse. */
  static String subject(String what, Trace trace) {
    return what + ":" + trace.route().label();
  }

  /** The last step that a trace takes in the method where it starts. */
  static Position exit(Trace trace) {
    MethodId method = trace.steps().get(0).position().method();
    Position exit = trace.steps().get(0).position();
    for (Trace.Step step : trace.steps()) {
      exit =
          step.position().method().equals(method) && step.position().offset() >= 0
              ? step.position()
              : exit;
    }
    return exit;
  }

  private List<Violation> parameter(Moat moat, MethodId method, String parameter) {
    return moat.explain(method, parameter).stream()
        .limit(1)
        .map(
            trace ->
                Violation.of(
                    Violation.Kind.NO_ESCAPE,
                    method,
                    subject(parameter, trace),
                    exit(trace),
                    "parameter '"
                        + declarations.sourceName(method, parameter)
                        + "' of "
                        + Names.brief(method)
                        + " "
                        + verb(trace.route()),
                    trace.steps()))
        .toList();
  }

  private static List<Violation> sites(Moat moat, MethodId method) {
    List<Violation> found = new ArrayList<>();
    for (SiteVerdict site : moat.analyze(method).sites()) {
      if (site.scope() != Scope.FRAME) {
        Trace trace = moat.explain(site).get(0);
        found.add(
            Violation.of(
                Violation.Kind.NO_ESCAPE,
                method,
                subject(site.type(), trace),
                site.position(),
                Names.of(site) + " in " + Names.brief(method) + " " + verb(trace.route()),
                trace.steps()));
      }
    }
    return found;
  }
}
