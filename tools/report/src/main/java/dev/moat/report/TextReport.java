package dev.moat.report;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.ConditionalScope;
import dev.moat.api.MethodId;
import dev.moat.api.Problem;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.IOException;
import java.io.Writer;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A summary that fits a screen: counts by verdict, the commonest routes, and where to look next.
 */
public final class TextReport {
  private static final int MAX_ROUTES = 5;
  private static final int MAX_HINTS = 3;
  private static final int MAX_PROBLEMS = 3;

  private final Report report;
  private final Lines out;
  private final List<SiteVerdict> sites;

  private TextReport(Report report, Writer out) {
    this.report = report;
    this.out = new Lines(out);
    this.sites = report.sites();
  }

  /**
   * Writes the summary.
   *
   * @param profile what to rank the sites by, if anything
   * @param explainCommand the command that explains the method named {@code CLASS#NAME}
   */
  public static void write(
      Report report,
      @Nullable AllocationProfile profile,
      Guidance guidance,
      UnaryOperator<String> explainCommand,
      Writer out)
      throws IOException {
    TextReport text = new TextReport(report, out);
    AdviceText advice = new AdviceText(text.out);
    if (guidance.hotSpots() != null) {
      advice.summary(guidance.hotSpots());
    }
    text.counts();
    text.provisos();
    if (profile == null) {
      text.routes();
      text.hints(explainCommand);
    } else {
      new Ranking(report, profile).write(explainCommand, text.out);
    }
    if (guidance.inLoops() != null) {
      advice.summary(guidance.inLoops());
    }
    text.problems();
    out.flush();
  }

  private void counts() throws IOException {
    out.line(
        "%s in %s (%s)",
        Lines.count(sites.size(), "allocation site"),
        Lines.count(report.methods().size(), "method"),
        Meaning.ofWorld(report));
    for (String assumption : report.assumptions()) {
      out.line("%s", assumption);
    }
    for (Scope scope : Scope.values()) {
      long count = sites.stream().filter(site -> site.scope() == scope).count();
      out.line(
          "  %-7s %,7d %4.0f%%  %s",
          scope.label(), count, 100.0 * count / Math.max(1, sites.size()), Meaning.of(scope));
    }
    long captures = report.methods().stream().mapToLong(method -> method.captures().size()).sum();
    out.line(
        "%s: objects that a callee makes and its caller keeps in the frame",
        Lines.count(captures, "capture"));
  }

  private void provisos() throws IOException {
    long unreachable = sites.stream().filter(site -> !site.reachable()).count();
    if (unreachable > 0) {
      out.line(
          "%s %s, counted above", Lines.count(unreachable, "site"), ConditionWords.UNREACHABLE);
    }
    Map<Scope, Integer> narrower = new EnumMap<>(Scope.class);
    for (SiteVerdict site : sites) {
      ConditionalScope conditional = site.conditional();
      if (conditional != null) {
        narrower.merge(conditional.scope(), 1, Integer::sum);
      }
    }
    long captures =
        report.methods().stream().mapToLong(method -> method.conditionalCaptures().size()).sum();
    if (narrower.isEmpty() && captures == 0) {
      return;
    }
    out.blank();
    out.line("Not proven, but true under conditions (explain lists them)");
    for (Map.Entry<Scope, Integer> entry : narrower.entrySet()) {
      out.line(
          "  %s would be %s", Lines.count(entry.getValue(), "more site"), entry.getKey().label());
    }
    if (captures > 0) {
      out.line("  %s", Lines.count(captures, "conditional capture"));
    }
  }

  private void routes() throws IOException {
    Map<Route, Integer> counts = new EnumMap<>(Route.class);
    sites.forEach(site -> site.routes().forEach(route -> counts.merge(route, 1, Integer::sum)));
    if (counts.isEmpty()) {
      return;
    }
    out.blank();
    out.line("Commonest routes (a site may have several)");
    for (Map.Entry<Route, Integer> entry :
        counts.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(MAX_ROUTES)
            .toList()) {
      out.line(
          "  %-12s %,7d  %s", entry.getKey().label(), entry.getValue(), Meaning.of(entry.getKey()));
    }
  }

  /** A class initialiser runs once and is meant to fill static fields, so it is never suggested. */
  private void hints(UnaryOperator<String> explainCommand) throws IOException {
    Map<String, Integer> counts = new TreeMap<>();
    for (SiteVerdict site : sites) {
      MethodId method = site.position().method();
      if (site.scope() == Scope.GLOBAL && !method.name().equals("<clinit>")) {
        counts.merge(MethodNames.of(method), 1, Integer::sum);
      }
    }
    List<Map.Entry<String, Integer>> worst =
        counts.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(MAX_HINTS)
            .toList();
    if (worst.isEmpty()) {
      return;
    }
    out.blank();
    out.line("Most global sites");
    for (Map.Entry<String, Integer> entry : worst) {
      out.line("  %,5d  %s", entry.getValue(), entry.getKey());
    }
    out.line("See why: %s", explainCommand.apply(worst.get(0).getKey()));
  }

  private void problems() throws IOException {
    List<Problem> problems = report.problems();
    if (!problems.isEmpty()) {
      out.blank();
      String rest = problems.size() > MAX_PROBLEMS ? " (--format json lists all)" : "";
      out.line("%s, treated as unknown code%s", Lines.count(problems.size(), "problem"), rest);
    }
    for (Problem problem : problems.subList(0, Math.min(problems.size(), MAX_PROBLEMS))) {
      out.line("  %s: %s: %s", problem.input(), problem.entry(), problem.message());
    }
  }
}
