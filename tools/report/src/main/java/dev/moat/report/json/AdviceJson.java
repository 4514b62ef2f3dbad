package dev.moat.report.json;

import dev.moat.advice.Advice;
import dev.moat.advice.HotSpot;
import dev.moat.advice.HotSpots;
import dev.moat.api.Trace;
import dev.moat.report.Guidance;
import java.io.IOException;

/** Writes the hot lines and the advice of a report. */
final class AdviceJson extends JsonWriter {
  private static final double SHARE_STEPS = 1e6;

  private final VerdictJson verdicts = new VerdictJson(this);

  AdviceJson(JsonWriter document) {
    super(document);
  }

  void guidance(Guidance guidance) throws IOException {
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
            verdicts.position(advice.position());
            advice(advice);
          });
    }
  }

  private void hotSpot(HotSpot line) throws IOException {
    verdicts.position(line.position());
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
      object("escape", () -> verdicts.step(escape));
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
}
