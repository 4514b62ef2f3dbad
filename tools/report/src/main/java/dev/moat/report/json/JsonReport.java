package dev.moat.report.json;

import dev.moat.api.ClassVerdict;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.Problem;
import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.RequestScope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Statistics;
import dev.moat.api.Trace;
import dev.moat.report.EffectsReport;
import dev.moat.report.Guidance;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Streams a report as JSON, one record to a line so that it suits {@code grep} and {@code diff}.
 */
public final class JsonReport extends JsonWriter {
  private static final int SCHEMA = 1;

  private final VerdictJson verdicts = new VerdictJson(this);

  private JsonReport(OutputStream out) throws IOException {
    super(out);
  }

  public static void write(Report report, OutputStream out) throws IOException {
    write(report, Guidance.NONE, out);
  }

  public static void write(Report report, Guidance guidance, OutputStream out) throws IOException {
    write(report, guidance, EffectsReport.NONE, out);
  }

  public static void write(Report report, Guidance guidance, EffectsReport with, OutputStream out)
      throws IOException {
    JsonReport writer = new JsonReport(out);
    writer.document(
        new RecordPerLine(),
        () -> {
          writer.report(report, with);
          new AdviceJson(writer).guidance(guidance);
        });
  }

  /** Writes the sites under some boundary methods. */
  public static void write(List<RequestScope> scopes, OutputStream out) throws IOException {
    JsonReport writer = new JsonReport(out);
    writer.document(new RecordPerLine(), () -> writer.scopes(scopes));
  }

  /** Writes the record of one site as in a report, with its traces. */
  public static void writeRecord(SiteVerdict site, List<Trace> traces, OutputStream out)
      throws IOException {
    JsonReport writer = new JsonReport(out);
    writer.document(
        null,
        () -> {
          writer.verdicts.site(site);
          writer.objects("traces", traces, writer.verdicts::trace);
        });
  }

  /** Writes the record of one method as in a report, with the traces of each parameter by name. */
  public static void writeRecord(
      FunctionEscapeSummary summary, Function<String, List<Trace>> traces, OutputStream out)
      throws IOException {
    JsonReport writer = new JsonReport(out);
    writer.document(null, () -> writer.verdicts.summary(summary, traces));
  }

  private void report(Report report, EffectsReport with) throws IOException {
    json.writeNumberField("schema", SCHEMA);
    json.writeStringField("world", report.world().name().toLowerCase(Locale.ROOT));
    strings("assumptions", report.assumptions());
    if (!report.reopened().isEmpty()) {
      objects("reopened", report.reopened(), this::reopening);
    }
    objects("sites", report.sites(), verdicts::site);
    objects(
        "captures",
        report.methods().stream().flatMap(method -> method.captures().stream()).toList(),
        verdicts::capture);
    objects(
        "conditionalCaptures",
        report.methods().stream().flatMap(method -> method.conditionalCaptures().stream()).toList(),
        verdicts::conditionalCapture);
    objects(
        "stayingResults",
        report.methods().stream().flatMap(method -> method.stayingResults().stream()).toList(),
        verdicts::position);
    Map<MethodId, MethodEffects> effects = Objects.requireNonNullElse(with.methods(), Map.of());
    objects(
        "methods",
        report.methods(),
        method -> {
          verdicts.summary(method.summary(), null);
          effects(effects.get(method.summary().method()));
        });
    if (with.classes() != null) {
      objects("classes", with.classes(), this::classVerdict);
    }
    object("stats", () -> statistics(report.statistics()));
    objects("problems", report.problems(), this::problem);
  }

  private void effects(@Nullable MethodEffects effects) throws IOException {
    if (effects != null) {
      object(
          "effects",
          () -> {
            json.writeStringField("purity", effects.purity().label());
            strings("writes", effects.writes());
            strings("reads", effects.reads());
            strings("modifies", effects.modifies());
            json.writeBooleanField("alwaysReturns", effects.alwaysReturns());
          });
    }
  }

  private void classVerdict(ClassVerdict verdict) throws IOException {
    json.writeStringField("class", verdict.className());
    json.writeBooleanField("immutable", verdict.immutable());
    json.writeBooleanField("identityFree", verdict.identityFree());
  }

  private void reopening(Reopening reopening) throws IOException {
    json.writeStringField("class", reopening.className());
    json.writeStringField("cause", reopening.cause());
    json.writeStringField("extent", reopening.extent().name().toLowerCase(Locale.ROOT));
  }

  private void statistics(Statistics work) throws IOException {
    json.writeNumberField("methodsAnalyzed", work.methodsAnalyzed());
    json.writeNumberField("methodsReused", work.methodsReused());
    json.writeNumberField("bodiesBuilt", work.bodiesBuilt());
    json.writeNumberField("methodsRefined", work.methodsRefined());
  }

  private void scopes(List<RequestScope> scopes) throws IOException {
    json.writeNumberField("schema", SCHEMA);
    json.writeArrayFieldStart("sites");
    for (RequestScope scope : scopes) {
      for (RequestScope.Site site : scope.sites()) {
        json.writeStartObject();
        json.writeStringField("boundary", scope.boundary().toString());
        json.writeStringField("request", site.outcome().label());
        verdicts.site(site.verdict());
        json.writeEndObject();
      }
    }
    json.writeEndArray();
  }

  private void problem(Problem problem) throws IOException {
    json.writeStringField("input", problem.input());
    json.writeStringField("entry", problem.entry());
    json.writeStringField("message", problem.message());
  }
}
