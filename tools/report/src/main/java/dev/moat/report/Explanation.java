package dev.moat.report;

import dev.moat.advice.Advisor;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.AddressUse;
import dev.moat.api.ConditionalScope;
import dev.moat.api.Finding;
import dev.moat.api.Handover;
import dev.moat.api.Lifetime;
import dev.moat.api.ListedStatement;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Report;
import dev.moat.api.ResultOwnership;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Slot;
import dev.moat.api.Trace;
import dev.moat.report.files.SourceFiles;
import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The verdicts of one method, each escape with its proof trace. */
public final class Explanation {
  /** A trace may lead through every other site, and looks for each among all of them. */
  private static final long MAX_TRACE_WORK = 27_000_000;

  private static final int MAX_ADDRESS_USES = 5;

  private final Moat moat;
  private final Advisor advisor;
  private final @Nullable AllocationProfile profile;
  private final Lines out;
  private final boolean allRoutes;
  private final SourceFiles sources;
  private final List<Handover> handovers;

  /**
   * Prepares to explain methods of a program.
   *
   * @param allRoutes whether to trace every route, or only the one that decides the scope
   * @param handovers the methods that take ownership of an argument
   * @param profile what to advise by; without one, only loops get advice
   */
  public Explanation(
      Moat moat,
      boolean allRoutes,
      SourceFiles sources,
      List<Handover> handovers,
      @Nullable AllocationProfile profile,
      Writer out) {
    this.advisor = new Advisor(moat);
    this.profile = profile;
    this.sources = sources;
    this.handovers = handovers;
    this.moat = moat;
    this.allRoutes = allRoutes;
    this.out = new Lines(out);
  }

  /**
   * Explains one method.
   *
   * @param program the whole report, to list the callers in which each {@code caller} site dies
   */
  public void write(MethodId method, @Nullable Report program) throws IOException {
    MethodReport report = moat.analyze(method);
    MethodFacts<Integer, Slot> facts = moat.refine(method);
    List<ListedStatement> listing = moat.listing(method);
    out.line("%s", method);
    long sites = Math.max(1, report.sites().size());
    long traceable = Math.max(1, MAX_TRACE_WORK / (sites * sites));
    int escaping = 0;
    for (Lifetime<Integer> lifetime : facts.sites()) {
      SiteVerdict site = withProvisos(lifetime.verdict(), report);
      out.line(
          "  %s %s at %s: %s",
          site.kind().label(),
          site.type(),
          Places.line(site.position()),
          SiteWords.verdict(site.scope(), site.routes()));
      out.line("    %s", SiteWords.meaning(site));
      for (Term fact : SiteWords.facts(site)) {
        out.line("    %s: %s", fact.label(), fact.meaning());
      }
      addressUses(facts.addressUses(site.position().offset()), listing);
      if (site.scope() != Scope.FRAME && lifetime.partial()) {
        out.line("    escapes on some paths only");
      }
      boolean traced = site.scope() != Scope.FRAME && ++escaping <= traceable;
      List<Trace> traces = traced ? moat.explain(site) : List.of();
      routes(site.routes(), traces);
      provisos(site);
      if (program != null && site.scope() == Scope.CALLER) {
        callers(site, program);
      }
      remedy(site, traces);
    }
    if (escaping > traceable) {
      out.line("  the method is too large to trace more than %d of its escapes", traceable);
    }
    new CallExplanation(out).write(report, moat.missedCaptures(method));
    for (ParameterEscape param : report.summary().params()) {
      out.line(
          "  parameter %s: %s, contents %s, %s",
          param.name(),
          SiteWords.verdict(param.scope(), param.routes()),
          param.contents().label(),
          param.ownership().label());
      routes(param.routes(), moat.explain(method, param.name()));
    }
    ResultOwnership result = report.summary().result();
    if (result != null) {
      out.line(
          "  result: %s",
          result.kind().label()
              + (result.of().isEmpty() ? "" : " of " + String.join(", ", result.of())));
    }
    if (report.sites().isEmpty()
        && report.captures().isEmpty()
        && report.summary().params().isEmpty()) {
      out.line("  no allocation sites and no reference parameters");
    }
    for (Finding<Integer> finding : facts.findings(handovers)) {
      out.line("  finding %s: %s", finding.kind().label(), finding.message());
      steps(finding.trace());
    }
    terms(report);
    new AdviceText(out).write(advisor, profile, method);
    new AnnotatedListing(out, method, listing).write(report.summary(), sources);
    out.blank();
  }

  /** The facts about statements know of no conditions, so those come from the method's report. */
  private static SiteVerdict withProvisos(SiteVerdict site, MethodReport report) {
    return report.sites().stream()
        .filter(reported -> reported.position().offset() == site.position().offset())
        .findFirst()
        .orElse(site);
  }

  private void addressUses(List<AddressUse<Integer>> uses, List<ListedStatement> listing)
      throws IOException {
    for (AddressUse<Integer> use : uses.subList(0, Math.min(uses.size(), MAX_ADDRESS_USES))) {
      String place =
          listing.stream()
              .map(ListedStatement::position)
              .filter(position -> position.offset() == use.statement())
              .findFirst()
              .map(Places::line)
              .orElse("offset " + use.statement());
      out.line("    not scalar, since at %s it is %s", place, use.text());
    }
    if (uses.size() > MAX_ADDRESS_USES) {
      out.line("    and for %s", Lines.count(uses.size() - MAX_ADDRESS_USES, "more use"));
    }
  }

  private void provisos(SiteVerdict site) throws IOException {
    if (!site.reachable()) {
      out.line("    %s", ConditionWords.UNREACHABLE);
    }
    ConditionalScope conditional = site.conditional();
    if (conditional != null) {
      ConditionWords.write(ConditionWords.heading(conditional), conditional.conditions(), out);
    }
  }

  private void callers(SiteVerdict site, Report program) throws IOException {
    List<String> calls =
        program.methods().stream()
            .flatMap(caller -> caller.captures().stream())
            .filter(capture -> capture.origin().equals(site.position()))
            .map(capture -> Places.where(capture.position()))
            .distinct()
            .toList();
    if (calls.isEmpty()) {
      out.line("    no caller among the inputs is proven to capture it");
    }
    for (String call : calls) {
      out.line("    dies in %s", call);
    }
  }

  private void remedy(SiteVerdict site, List<Trace> traces) throws IOException {
    Optional<String> own = SiteWords.remedy(site);
    if (own.isPresent()) {
      out.line("    what to do: %s", own.get());
      return;
    }
    for (Trace trace : shown(traces)) {
      String about = site.routes().size() > 1 ? " about " + trace.route().label() : "";
      out.line("    what to do%s: %s", about, SiteWords.remedy(trace.route()));
    }
  }

  private List<Trace> shown(List<Trace> traces) {
    return allRoutes ? traces : traces.subList(0, Math.min(1, traces.size()));
  }

  /** Says what each route means, with its trace if that is to be shown. */
  private void routes(Set<Route> routes, List<Trace> traces) throws IOException {
    Set<Route> untraced = new LinkedHashSet<>(routes);
    for (Trace trace : shown(traces)) {
      untraced.remove(trace.route());
      out.line("    by %s: %s", trace.route().label(), Meaning.of(trace.route()));
      steps(trace.steps());
    }
    String hint = allRoutes || traces.isEmpty() ? "" : " (--all-routes traces it)";
    for (Route route : untraced) {
      out.line("    by %s: %s%s", route.label(), Meaning.of(route), hint);
    }
  }

  /** The words that were used of calls, parameters and the result, each explained once. */
  private void terms(MethodReport report) throws IOException {
    Set<Term> terms = new LinkedHashSet<>();
    if (!report.captures().isEmpty() || !report.conditionalCaptures().isEmpty()) {
      terms.add(new Term("capture", "an object that a callee makes, and that dies in this call"));
    }
    for (ParameterEscape param : report.summary().params()) {
      terms.add(new Term(param.scope().label(), Meaning.ofParameter(param.scope())));
      terms.add(new Term(param.contents().label(), Meaning.ofParameter(param.contents())));
      terms.add(new Term("contents", "how far anything that is loaded from it gets"));
      terms.add(new Term(param.ownership().label(), Meaning.of(param.ownership())));
    }
    ResultOwnership result = report.summary().result();
    if (result != null) {
      terms.add(new Term(result.kind().label(), Meaning.of(result.kind())));
    }
    if (!terms.isEmpty()) {
      out.blank();
    }
    for (Term term : terms) {
      out.line("  %-9s %s", term.label(), term.meaning());
    }
  }

  private void steps(List<Trace.Step> steps) throws IOException {
    int width =
        steps.stream().mapToInt(step -> Places.where(step.position()).length()).max().orElse(0);
    for (Trace.Step step : steps) {
      String where = Places.where(step.position());
      out.line("      %s%s  %s", where, " ".repeat(width - where.length()), step.text());
    }
  }
}
