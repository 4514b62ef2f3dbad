package dev.moat.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import dev.moat.advice.Advice;
import dev.moat.advice.HotSpot;
import dev.moat.advice.HotSpots;
import dev.moat.api.Capture;
import dev.moat.api.ClassVerdict;
import dev.moat.api.Condition;
import dev.moat.api.ConditionalCapture;
import dev.moat.api.ConditionalScope;
import dev.moat.api.Effect;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Position;
import dev.moat.api.Problem;
import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.RequestScope;
import dev.moat.api.ResultOwnership;
import dev.moat.api.Route;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Statistics;
import dev.moat.api.Trace;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Streams a report as JSON, one record to a line so that it suits {@code grep} and {@code diff}.
 */
public final class JsonReport extends JsonWriter {
  private static final int SCHEMA = 1;
  private static final double SHARE_STEPS = 1e6;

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
          writer.guidance(guidance);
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
          writer.site(site);
          writer.objects("traces", traces, writer::trace);
        });
  }

  /** Writes the record of one method as in a report, with the traces of each parameter by name. */
  public static void writeRecord(
      FunctionEscapeSummary summary, Function<String, List<Trace>> traces, OutputStream out)
      throws IOException {
    JsonReport writer = new JsonReport(out);
    writer.document(null, () -> writer.summary(summary, traces));
  }

  private void report(Report report, EffectsReport with) throws IOException {
    json.writeNumberField("schema", SCHEMA);
    json.writeStringField("world", report.world().name().toLowerCase(Locale.ROOT));
    strings("assumptions", report.assumptions());
    if (!report.reopened().isEmpty()) {
      objects("reopened", report.reopened(), this::reopening);
    }
    objects("sites", report.sites(), this::site);
    objects(
        "captures",
        report.methods().stream().flatMap(method -> method.captures().stream()).toList(),
        this::capture);
    objects(
        "conditionalCaptures",
        report.methods().stream().flatMap(method -> method.conditionalCaptures().stream()).toList(),
        this::conditionalCapture);
    objects(
        "stayingResults",
        report.methods().stream().flatMap(method -> method.stayingResults().stream()).toList(),
        this::position);
    Map<MethodId, MethodEffects> effects = Objects.requireNonNullElse(with.methods(), Map.of());
    objects(
        "methods",
        report.methods(),
        method -> {
          summary(method.summary(), null);
          effects(effects.get(method.summary().method()));
        });
    if (with.classes() != null) {
      objects("classes", with.classes(), this::classVerdict);
    }
    object("stats", () -> statistics(report.statistics()));
    objects("problems", report.problems(), this::problem);
  }

  private void guidance(Guidance guidance) throws IOException {
    HotSpots spots = guidance.hotSpots();
    if (spots != null) {
      json.writeNumberField("profileBytes", spots.total());
      objects("hotspots", spots.lines(), this::hotSpot);
    }
    if (guidance.inLoops() != null) {
      objects(
          "advice",
          guidance.inLoops(),
          advice -> {
            position(advice.position());
            advice(advice);
          });
    }
  }

  private void hotSpot(HotSpot line) throws IOException {
    position(line.position());
    json.writeNumberField("bytes", line.bytes());
    json.writeNumberField("share", Math.round(line.share() * SHARE_STEPS) / SHARE_STEPS);
    json.writeStringField("via", line.via());
    json.writeStringField("type", line.type());
    objects(
        "advice",
        line.advice(),
        advice -> {
          advice(advice);
          json.writeNumberField("bytes", advice.bytes());
        });
    Trace.Step escape = line.escape();
    if (escape != null) {
      object("escape", () -> step(escape));
    }
    if (line.remark() != null) {
      json.writeStringField("remark", line.remark());
    }
  }

  private void advice(Advice advice) throws IOException {
    json.writeStringField("kind", advice.kind());
    json.writeBooleanField("proven", advice.proven());
    json.writeStringField("text", advice.text());
    strings("conditions", advice.conditions());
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
        site(site.verdict());
        json.writeEndObject();
      }
    }
    json.writeEndArray();
  }

  private void site(SiteVerdict site) throws IOException {
    position(site.position());
    json.writeStringField("kind", site.kind().label());
    json.writeStringField("type", site.type());
    json.writeStringField("scope", site.scope().label());
    routes(site.routes());
    json.writeStringField("state", site.state().label());
    json.writeStringField("loop", site.loop().label());
    json.writeBooleanField("identity", site.identity());
    json.writeStringField("strategy", site.strategy().label());
    json.writeBooleanField("mutated", site.effects().contains(Effect.MUTATED));
    json.writeBooleanField("locked", site.effects().contains(Effect.LOCKED));
    if (!site.reachable()) {
      json.writeBooleanField("reachable", false);
    }
    ConditionalScope conditional = site.conditional();
    if (conditional != null) {
      object(
          "conditional",
          () -> {
            json.writeStringField("scope", conditional.scope().label());
            objects("conditions", conditional.conditions(), this::condition);
          });
    }
  }

  private void conditionalCapture(ConditionalCapture conditional) throws IOException {
    capture(conditional.capture());
    objects("conditions", conditional.conditions(), this::condition);
  }

  private void condition(Condition condition) throws IOException {
    if (condition instanceof Condition.OfField field) {
      json.writeStringField("kind", "field");
      json.writeStringField("field", field.className() + "#" + field.name());
    } else if (condition instanceof Condition.OfReceiver receiver) {
      json.writeStringField("kind", "receiver");
      position(receiver.call());
    }
    strings("classes", condition.classes());
  }

  private void capture(Capture capture) throws IOException {
    position(capture.position());
    json.writeStringField("type", capture.type());
    json.writeStringField("origin", capture.origin().method() + "@" + capture.origin().offset());
    json.writeStringField("loop", capture.loop().label());
  }

  private void summary(
      FunctionEscapeSummary summary, @Nullable Function<String, List<Trace>> traces)
      throws IOException {
    method(summary.method());
    json.writeArrayFieldStart("params");
    for (ParameterEscape param : summary.params()) {
      json.writeStartObject();
      json.writeStringField("name", param.name());
      json.writeStringField("scope", param.scope().label());
      json.writeStringField("state", param.state().label());
      json.writeStringField("contents", param.contents().label());
      routes(param.routes());
      json.writeStringField("ownership", param.ownership().label());
      strings("storedIn", param.storedIn());
      if (traces != null) {
        objects("traces", traces.apply(param.name()), this::trace);
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    strings("returnAliases", summary.returnAliases());
    strings("returnContains", summary.returnContains());
    ResultOwnership result = summary.result();
    if (result != null) {
      json.writeStringField("result", result.kind().label());
      strings("resultOf", result.of());
    }
  }

  private void trace(Trace trace) throws IOException {
    json.writeStringField("route", trace.route().label());
    objects("steps", trace.steps(), this::step);
  }

  private void step(Trace.Step step) throws IOException {
    position(step.position());
    json.writeStringField("text", step.text());
  }

  private void problem(Problem problem) throws IOException {
    json.writeStringField("input", problem.input());
    json.writeStringField("entry", problem.entry());
    json.writeStringField("message", problem.message());
  }

  private void method(MethodId method) throws IOException {
    json.writeStringField("class", method.className());
    json.writeStringField("method", method.name());
    json.writeStringField("descriptor", method.descriptor());
  }

  private void position(Position position) throws IOException {
    method(position.method());
    json.writeNumberField("offset", position.offset());
    json.writeStringField("file", position.file());

    json.writePOJOField("line", position.line());
  }

  private void routes(Set<Route> routes) throws IOException {
    json.writeArrayFieldStart("routes");
    for (Route route : routes) {
      json.writeString(route.label());
    }
    json.writeEndArray();
  }

  private void strings(String name, List<String> values) throws IOException {
    json.writeArrayFieldStart(name);
    for (String value : values) {
      json.writeString(value);
    }
    json.writeEndArray();
  }

  /** Breaks the line between the fields of the root and between the items of its arrays. */
  private static final class RecordPerLine extends MinimalPrettyPrinter {
    private static final long serialVersionUID = 1;

    @Override
    public void writeObjectEntrySeparator(JsonGenerator json) throws IOException {
      json.writeRaw(json.getOutputContext().getNestingDepth() == 1 ? ",\n" : ",");
    }

    @Override
    public void beforeArrayValues(JsonGenerator json) throws IOException {
      json.writeRaw(json.getOutputContext().getNestingDepth() == 2 ? "\n" : "");
    }

    @Override
    public void writeArrayValueSeparator(JsonGenerator json) throws IOException {
      json.writeRaw(',');
      beforeArrayValues(json);
    }
  }
}
