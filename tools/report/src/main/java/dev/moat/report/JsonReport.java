package dev.moat.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import dev.moat.api.Capture;
import dev.moat.api.Effect;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Position;
import dev.moat.api.Problem;
import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.RequestScope;
import dev.moat.api.ResultOwnership;
import dev.moat.api.Route;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Streams a report as JSON, one record to a line so that it suits {@code grep} and {@code diff}.
 */
public final class JsonReport {
  private static final int SCHEMA = 1;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  private final JsonGenerator json;

  private JsonReport(JsonGenerator json) {
    this.json = json;
  }

  private interface Content {
    void writeTo(JsonReport report) throws IOException;
  }

  public static void write(Report report, OutputStream out) throws IOException {
    write(out, json -> json.report(report));
  }

  /** Writes the sites under some boundary methods. */
  public static void write(List<RequestScope> scopes, OutputStream out) throws IOException {
    write(out, json -> json.scopes(scopes));
  }

  /** Writes the record of one site as in a report, with its traces. */
  public static void writeRecord(SiteVerdict site, List<Trace> traces, OutputStream out)
      throws IOException {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      JsonReport report = new JsonReport(json);
      json.writeStartObject();
      report.siteFields(site);
      report.traces(traces);
      json.writeEndObject();
    }
  }

  /** Writes the record of one method as in a report, with the traces of each parameter by name. */
  public static void writeRecord(
      FunctionEscapeSummary summary, Function<String, List<Trace>> traces, OutputStream out)
      throws IOException {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      new JsonReport(json).summary(summary, traces);
    }
  }

  private static void write(OutputStream out, Content content) throws IOException {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      json.setPrettyPrinter(new RecordPerLine());
      content.writeTo(new JsonReport(json));
      json.writeRaw('\n');
    }
  }

  private void report(Report report) throws IOException {
    json.writeStartObject();
    json.writeNumberField("schema", SCHEMA);
    json.writeStringField("world", report.world().name().toLowerCase(Locale.ROOT));
    strings("assumptions", report.assumptions());
    if (!report.reopened().isEmpty()) {
      json.writeArrayFieldStart("reopened");
      for (Reopening reopening : report.reopened()) {
        json.writeStartObject();
        json.writeStringField("class", reopening.className());
        json.writeStringField("cause", reopening.cause());
        json.writeEndObject();
      }
      json.writeEndArray();
    }
    json.writeArrayFieldStart("sites");
    for (MethodReport method : report.methods()) {
      for (SiteVerdict site : method.sites()) {
        json.writeStartObject();
        siteFields(site);
        json.writeEndObject();
      }
    }
    json.writeEndArray();
    json.writeArrayFieldStart("captures");
    for (MethodReport method : report.methods()) {
      for (Capture capture : method.captures()) {
        capture(capture);
      }
    }
    json.writeEndArray();
    json.writeArrayFieldStart("methods");
    for (MethodReport method : report.methods()) {
      summary(method.summary(), null);
    }
    json.writeEndArray();
    json.writeObjectFieldStart("stats");
    json.writeNumberField("methodsAnalyzed", report.statistics().methodsAnalyzed());
    json.writeNumberField("methodsReused", report.statistics().methodsReused());
    json.writeNumberField("bodiesBuilt", report.statistics().bodiesBuilt());
    json.writeNumberField("methodsRefined", report.statistics().methodsRefined());
    json.writeEndObject();
    json.writeArrayFieldStart("problems");
    for (Problem problem : report.problems()) {
      problem(problem);
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private void scopes(List<RequestScope> scopes) throws IOException {
    json.writeStartObject();
    json.writeNumberField("schema", SCHEMA);
    json.writeArrayFieldStart("sites");
    for (RequestScope scope : scopes) {
      for (RequestScope.Site site : scope.sites()) {
        json.writeStartObject();
        json.writeStringField("boundary", scope.boundary().toString());
        json.writeStringField("request", site.outcome().label());
        siteFields(site.verdict());
        json.writeEndObject();
      }
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private void siteFields(SiteVerdict site) throws IOException {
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
  }

  private void capture(Capture capture) throws IOException {
    json.writeStartObject();
    position(capture.position());
    json.writeStringField("type", capture.type());
    json.writeStringField("origin", capture.origin().method() + "@" + capture.origin().offset());
    json.writeStringField("loop", capture.loop().label());
    json.writeEndObject();
  }

  private void summary(
      FunctionEscapeSummary summary, @Nullable Function<String, List<Trace>> traces)
      throws IOException {
    json.writeStartObject();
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
        traces(traces.apply(param.name()));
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
    json.writeEndObject();
  }

  private void traces(List<Trace> traces) throws IOException {
    json.writeArrayFieldStart("traces");
    for (Trace trace : traces) {
      json.writeStartObject();
      json.writeStringField("route", trace.route().label());
      json.writeArrayFieldStart("steps");
      for (Trace.Step step : trace.steps()) {
        json.writeStartObject();
        position(step.position());
        json.writeStringField("text", step.text());
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void problem(Problem problem) throws IOException {
    json.writeStartObject();
    json.writeStringField("input", problem.input());
    json.writeStringField("entry", problem.entry());
    json.writeStringField("message", problem.message());
    json.writeEndObject();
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
    json.writeFieldName("line");
    Integer line = position.line();
    if (line == null) {
      json.writeNull();
    } else {
      json.writeNumber(line);
    }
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
