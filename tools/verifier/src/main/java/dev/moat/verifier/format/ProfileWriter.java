package dev.moat.verifier.format;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Writes a profile as JSON, with one record to a line. */
final class ProfileWriter {
  private interface Item<T> {
    void write(T item) throws IOException;
  }

  private final JsonGenerator json;

  private ProfileWriter(JsonGenerator json) {
    this.json = json;
  }

  static void write(Profile profile, OutputStream out) throws IOException {
    try (JsonGenerator json = JsonFile.writer(out)) {
      DefaultIndenter newLine = new DefaultIndenter("", "\n");
      json.setPrettyPrinter(
          new DefaultPrettyPrinter().withArrayIndenter(newLine).withObjectIndenter(null));
      new ProfileWriter(json).profile(profile);
    }
  }

  private void profile(Profile profile) throws IOException {
    json.writeStartObject();
    json.writeNumberField(Profile.MARKER, 1);
    list("contradictions", profile.contradictions(), this::finding);
    list("suspects", profile.suspects(), this::finding);
    list("skipped", profile.skipped(), this::skipped);
    list("tallies", profile.tallies(), this::tally);
    list("conditions", profile.conditions(), this::condition);
    list("sites", profile.sites(), this::site);
    list("captures", profile.captures(), this::capture);
    json.writeEndObject();
    json.writeRaw('\n');
  }

  private <T> void list(String name, List<T> items, Item<T> fields) throws IOException {
    json.writeArrayFieldStart(name);
    for (T item : items) {
      json.writeStartObject();
      fields.write(item);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void finding(Profile.Finding finding) throws IOException {
    json.writeStringField("claim", finding.claim().label());
    finding.place().write(json);
    json.writeStringField("message", finding.message());
  }

  private void skipped(Profile.Skipped skipped) throws IOException {
    json.writeStringField("name", skipped.name());
    json.writeStringField("reason", skipped.reason());
  }

  private void tally(Profile.Tally tally) throws IOException {
    json.writeStringField("claim", tally.claim().label());
    json.writeNumberField("claims", tally.claims());
    json.writeNumberField("checks", tally.checks());
  }

  private void condition(Profile.ConditionCount count) throws IOException {
    json.writeStringField("subject", count.subject());
    json.writeNumberField("held", count.held());
    json.writeNumberField("broken", count.broken());
    json.writeStringField("brokenBy", count.brokenBy());
  }

  private void site(Profile.Site site) throws IOException {
    site.place().write(json);
    json.writeNumberField("objects", site.objects());
    json.writeNumberField("bytes", site.bytes());
    json.writeNumberField("samples", site.samples());
    json.writeBooleanField("escaped", site.escaped());
  }

  private void capture(Profile.Capture capture) throws IOException {
    capture.call().write(json);
    json.writeStringField("origin", capture.origin().toString());
    json.writeNumberField("calls", capture.calls());
    json.writeNumberField("watchedCalls", capture.watchedCalls());
    json.writeNumberField("bytes", capture.bytes());
  }
}
