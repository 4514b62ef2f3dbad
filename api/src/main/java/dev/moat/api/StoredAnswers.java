package dev.moat.api;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.ClassReports;
import dev.moat.workspace.StoredQuestion;
import dev.moat.workspace.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The {@link Answers} that are kept between runs. Any other is computed from stored summaries. */
final class StoredAnswers {
  final StoredEffects effects;

  private final Workspace<MethodReport> workspace;
  private final StoredQuestion<String, List<String>> warnings;
  private final StoredQuestion<String, Assumed> assumed;
  private final StoredQuestion<MethodRef, FunctionEscapeSummary> summaries;
  private final StoredQuestion<MethodRef, List<SiteVerdict>> sites;
  private final StoredQuestion<Traced, List<EscapeGraph>> graphs;

  /** What a report says of the program as a whole. */
  private record Assumed(List<String> assumptions, List<Reopening> reopened) {
    static Assumed read(Decoder in) {
      return new Assumed(in.list(in::string), ReportCodec.REOPENING.list().read(in));
    }

    void write(Encoder out) {
      ReportCodec.REOPENING.list().write(reopened, out.list(assumptions, out::string));
    }
  }

  /** Some sites of one method, which share the work of explaining them. */
  private record Traced(List<SiteVerdict> sites) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Traced that && sites.equals(that.sites);
    }

    /** The generated hash code would use those of enums, which differ between JVMs. */
    @Override
    public int hashCode() {
      return sites.get(0).position().method().ref().hashCode();
    }
  }

  StoredAnswers(Workspace<MethodReport> workspace) {
    this.workspace = workspace;
    this.effects = new StoredEffects(workspace);
    ValueCodec<List<SiteVerdict>> verdicts = ReportCodec.SITE.list();
    this.warnings =
        new StoredQuestion<>(
            workspace,
            "warnings",
            ValueCodec.STRING,
            ValueCodec.STRING.list(),
            (analysis, none) -> analysis.caveats().warnings());
    this.assumed =
        new StoredQuestion<>(
            workspace,
            "assumptions",
            ValueCodec.STRING,
            new ValueCodec<>(Assumed::write, Assumed::read),
            (analysis, none) ->
                new Assumed(analysis.caveats().assumptions(), new Answers(analysis).reopened()));
    this.summaries =
        new StoredQuestion<>(
            workspace,
            "parameters",
            ValueCodec.METHOD,
            ReportCodec.SUMMARY,
            (analysis, method) -> about(method, analysis).summary(MethodId.of(method)));
    this.sites =
        new StoredQuestion<>(
            workspace,
            "sites",
            ValueCodec.METHOD,
            verdicts,
            (analysis, method) -> about(method, analysis).sites(MethodId.of(method)));
    this.graphs =
        new StoredQuestion<>(
            workspace,
            "graphs",
            new ValueCodec<>(
                (traced, out) -> verdicts.write(traced.sites(), out),
                in -> new Traced(verdicts.read(in))),
            GraphCodec.GRAPH.list(),
            (analysis, traced) -> new Answers(analysis).graphs(traced.sites()));
  }

  private static Answers about(MethodRef method, Analysis analysis) {
    return new Answers(analysis.of(method));
  }

  List<String> warnings() {
    return warnings.ask("");
  }

  FunctionEscapeSummary summary(MethodId method) {
    MethodReport known = workspace.reports().recall(method.ref());
    return known != null ? known.summary() : summaries.ask(method.ref());
  }

  List<SiteVerdict> sites(MethodId method) {
    MethodReport known = workspace.reports().recall(method.ref());
    return known != null ? known.sites() : sites.ask(method.ref());
  }

  List<EscapeGraph> graphs(List<SiteVerdict> asked) {
    Map<MethodId, List<SiteVerdict>> byMethod = new LinkedHashMap<>();
    asked.forEach(
        site ->
            byMethod.computeIfAbsent(site.position().method(), key -> new ArrayList<>()).add(site));
    Iterator<List<EscapeGraph>> found =
        graphs.askAll(byMethod.values().stream().map(Traced::new).toList()).iterator();
    Map<MethodId, Iterator<EscapeGraph>> left = new HashMap<>();
    return asked.stream()
        .map(
            site ->
                left.computeIfAbsent(site.position().method(), key -> found.next().iterator())
                    .next())
        .toList();
  }

  Report report(Progress progress, Supplier<Statistics> statistics) {
    ClassReports.Results<MethodReport> results = workspace.reports().all(progress::advanced);
    Assumed whole = assumed.ask("");
    Report report =
        new Report(
            workspace.settings().claims().closedWorld() ? World.CLOSED : World.OPEN,
            List.copyOf(results.methods()),
            Presenter.problems(results.problems()),
            whole.assumptions(),
            statistics.get(),
            whole.reopened());
    workspace.saveInBackground();
    return report;
  }
}
