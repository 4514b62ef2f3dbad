package dev.moat.report.html;

import dev.moat.advice.Advisor;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Capture;
import dev.moat.api.ConditionalScope;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Strategy;
import dev.moat.report.ConditionWords;
import dev.moat.report.Meaning;
import dev.moat.report.SiteBytes;
import dev.moat.report.SiteWords;
import dev.moat.report.files.SourceFiles;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The data blocks of the page. The one called "report" is what {@code report.js} reads. */
final class PageData {
  private final Report report;
  private final @Nullable SiteBytes bytes;
  private final SourceBlocks sources;
  private final MethodTables places = new MethodTables();
  private final ValueTable<String> types = new ValueTable<>();
  private final ValueTable<Map<String, Object>> verdicts = new ValueTable<>();
  private final ValueTable<String> conditions = new ValueTable<>();
  private final ValueTable<String> absences = new ValueTable<>();
  private final List<List<Object>> rows;
  private final List<List<Object>> captures;
  private final List<Map<String, Object>> lines;
  private final Map<String, Object> explanations;

  /** Does all the analysis, so that a failure comes before the first byte of the page. */
  PageData(Moat moat, Report report, SourceFiles sources, @Nullable AllocationProfile profile) {
    this.report = report;
    this.bytes = profile == null ? null : new SiteBytes(report, profile);
    this.sources = new SourceBlocks(sources, report, moat.structure());
    List<SiteVerdict> sites = report.sites();
    sites.forEach(site -> this.sources.want(site.position()));
    this.rows = sites.stream().map(this::row).toList();
    this.captures = captures();
    this.lines = new AdvisedLines(places, this.sources::want).rows(new Advisor(moat), profile);
    this.explanations = Explanations.of(moat, sites, places, this.sources::want);
  }

  void write(Writer out) throws IOException {
    sources.write(out);
    DataBlock.write("lines", lines, out);
    DataBlock.write("explanations", explanations, out);
    Map<String, Object> data = new HashMap<>();
    data.put("world", Meaning.ofWorld(report));
    data.put("methodCount", report.methods().size());
    data.put("captures", captures);
    data.put(
        "scopes",
        Arrays.stream(Scope.values()).map(s -> List.of(s.label(), Meaning.of(s))).toList());
    data.put(
        "routes",
        Arrays.stream(Route.values())
            .map(r -> List.of(r.label(), Meaning.of(r), SiteWords.remedy(r)))
            .toList());
    data.put(
        "strategies",
        Arrays.stream(Strategy.values()).map(s -> List.of(s.label(), Meaning.of(s))).toList());
    data.put("classes", places.classes.values().stream().map(this::classRow).toList());
    data.put("absences", absences.values());
    data.put("methods", places.methods.values());
    data.put("types", types.values());
    data.put("conditions", conditions.values());
    data.put("verdicts", verdicts.values());
    data.put("sites", rows);
    data.put("assumptions", report.assumptions());
    data.put(
        "problems",
        report.problems().stream().map(p -> List.of(p.input(), p.entry(), p.message())).toList());
    if (bytes != null) {
      data.put("profileBytes", bytes.total());
    }
    DataBlock.write("report", data, out);
  }

  private List<Object> classRow(List<String> nameAndFile) {
    String name = nameAndFile.get(0);
    String file = nameAndFile.get(1);
    return List.of(
        name, file, sources.blockOf(name, file), absences.indexOf(sources.absence(name, file)));
  }

  private List<List<Object>> captures() {
    List<List<Object>> all = new ArrayList<>();
    for (MethodReport method : report.methods()) {
      method.captures().forEach(capture -> all.add(row(capture, false)));
      method.conditionalCaptures().forEach(some -> all.add(row(some.capture(), true)));
    }
    return all;
  }

  private List<Object> row(Capture capture, boolean conditional) {
    sources.want(capture.position());
    return List.of(
        places.methodOf(capture.position()),
        MethodTables.lineOf(capture.position()),
        types.indexOf(capture.type()),
        places.methodOf(capture.origin()),
        capture.origin().offset(),
        conditional ? 1 : 0);
  }

  private List<Object> row(SiteVerdict site) {
    return List.of(
        places.methodOf(site.position()),
        site.position().offset(),
        MethodTables.lineOf(site.position()),
        types.indexOf(site.type()),
        verdicts.indexOf(verdict(site)),
        bytes == null ? 0 : bytes.of(site));
  }

  private Map<String, Object> verdict(SiteVerdict site) {
    return Map.of(
        "scope", site.scope().label(),
        "kind", site.kind().label(),
        "routes", site.routes().stream().sorted().map(Route::label).toList(),
        "meaning", SiteWords.meaning(site),
        "remedy", SiteWords.remedy(site).orElse(""),
        "strategy", site.strategy().label(),
        "facts", SiteWords.facts(site).stream().map(t -> List.of(t.label(), t.meaning())).toList(),
        "stayed", bytes != null && bytes.stayed(site),
        "reachable", site.reachable(),
        "conditional", conditional(site.conditional()));
  }

  private Map<String, Object> conditional(@Nullable ConditionalScope conditional) {
    return conditional == null
        ? Map.of()
        : Map.of(
            "scope",
            conditional.scope().label(),
            "conditions",
            conditional.conditions().stream()
                .map(ConditionWords::of)
                .map(conditions::indexOf)
                .toList());
  }
}
