package dev.moat.report;

import dev.moat.api.Capture;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Position;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The verdicts of one method, each escape with its proof trace. */
public final class Explanation {
  private final Moat moat;
  private final Lines out;
  private final boolean allRoutes;

  /**
   * Prepares to explain methods of a program.
   *
   * @param allRoutes whether to trace every route, or only the one that decides the scope
   */
  public Explanation(Moat moat, boolean allRoutes, Writer out) {
    this.moat = moat;
    this.allRoutes = allRoutes;
    this.out = new Lines(out);
  }

  public void write(MethodId method) throws IOException {
    MethodReport report = moat.analyze(method);
    out.line("%s", method);
    for (SiteVerdict site : report.sites()) {
      out.line(
          "  %s %s at %s: %s",
          site.kind().label(),
          site.type(),
          place(site.position()),
          verdict(site.scope(), site.routes()));
      traces(moat.explain(site));
    }
    for (Capture capture : report.captures()) {
      out.line(
          "  capture of %s at %s: frame, made in %s",
          capture.type(), place(capture.position()), name(capture.origin().method()));
    }
    for (ParameterEscape param : report.summary().params()) {
      out.line(
          "  parameter %s: %s, contents %s",
          param.name(), verdict(param.scope(), param.routes()), param.contents().label());
      traces(moat.explain(method, param.name()));
    }
    if (report.sites().isEmpty()
        && report.captures().isEmpty()
        && report.summary().params().isEmpty()) {
      out.line("  no allocation sites and no reference parameters");
    }
    out.blank();
  }

  private void traces(List<Trace> traces) throws IOException {
    for (Trace trace : allRoutes ? traces : traces.subList(0, Math.min(1, traces.size()))) {
      if (allRoutes) {
        out.line("    by %s:", trace.route().label());
      }
      int width = trace.steps().stream().mapToInt(step -> where(step).length()).max().orElse(0);
      for (Trace.Step step : trace.steps()) {
        out.line(
            "      %s%s  %s", where(step), " ".repeat(width - where(step).length()), step.text());
      }
    }
  }

  private static String where(Trace.Step step) {
    return name(step.position().method()) + " (" + place(step.position()) + ")";
  }

  private static String name(MethodId method) {
    return method.className().substring(method.className().lastIndexOf('.') + 1)
        + "."
        + method.name();
  }

  private static String place(Position position) {
    if (position.line() != null) {
      return Objects.toString(position.file(), "line") + ":" + position.line();
    }
    return position.offset() < 0 ? "no line" : "offset " + position.offset();
  }

  private static String verdict(Scope scope, Set<Route> routes) {
    return scope.label()
        + (routes.isEmpty()
            ? ""
            : routes.stream().map(Route::label).collect(Collectors.joining(", ", " by ", "")));
  }
}
