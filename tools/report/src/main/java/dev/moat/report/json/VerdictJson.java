package dev.moat.report.json;

import dev.moat.api.Capture;
import dev.moat.api.Condition;
import dev.moat.api.ConditionalCapture;
import dev.moat.api.ConditionalScope;
import dev.moat.api.Effect;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodId;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Position;
import dev.moat.api.ResultOwnership;
import dev.moat.api.Route;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes the fields of verdicts, summaries and traces, which are the same in every document. */
final class VerdictJson extends JsonWriter {
  VerdictJson(JsonWriter document) {
    super(document);
  }

  void site(SiteVerdict site) throws IOException {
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

  void conditionalCapture(ConditionalCapture conditional) throws IOException {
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

  void capture(Capture capture) throws IOException {
    position(capture.position());
    json.writeStringField("type", capture.type());
    json.writeStringField("origin", capture.origin().method() + "@" + capture.origin().offset());
    json.writeStringField("loop", capture.loop().label());
  }

  void summary(FunctionEscapeSummary summary, @Nullable Function<String, List<Trace>> traces)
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

  void trace(Trace trace) throws IOException {
    json.writeStringField("route", trace.route().label());
    objects("steps", trace.steps(), this::step);
  }

  void step(Trace.Step step) throws IOException {
    position(step.position());
    json.writeStringField("text", step.text());
  }

  private void method(MethodId method) throws IOException {
    json.writeStringField("class", method.className());
    json.writeStringField("method", method.name());
    json.writeStringField("descriptor", method.descriptor());
  }

  void position(Position position) throws IOException {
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
}
