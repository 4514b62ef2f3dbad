package dev.moat.server.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.SiteVerdict;
import dev.moat.report.json.JsonReport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Adds traces to a record of the report. */
final class Traces {
  private Traces() {}

  /** The record of a site or a method, with a trace for each route. */
  static byte[] of(Section section, JsonNode record, Moat moat) throws IOException {
    MethodId method =
        new MethodId(
            record.path("class").asText(),
            record.path("method").asText(),
            record.path("descriptor").asText());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (section == Section.SITES) {
      SiteVerdict site = moat.verdict(method, record.path("offset").asInt()).orElseThrow();
      JsonReport.writeRecord(site, moat.explain(site), out);
    } else {
      JsonReport.writeRecord(moat.summary(method), param -> moat.explain(method, param), out);
    }
    return out.toByteArray();
  }
}
