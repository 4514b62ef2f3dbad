package dev.moat.check.output;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import dev.moat.api.Position;
import dev.moat.api.Trace;
import dev.moat.check.CheckResult;
import dev.moat.check.Violation;
import dev.moat.check.rules.WordLine;
import dev.moat.report.Printable;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.json.JsonWriter;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes SARIF 2.1.0, with each trace as a code flow. */
public final class Sarif extends JsonWriter {
  private static final Pattern NOT_IN_URI = Pattern.compile("[^\\w/.~$-]");
  private static final Pattern MARKUP = Pattern.compile("[\\\\\\[\\]]");
  private static final HexFormat HEX = HexFormat.of().withPrefix("%").withUpperCase();

  private final SourcePaths places;
  private final Map<List<String>, Integer> seen = new HashMap<>();

  private Sarif(OutputStream out, SourcePaths places) throws IOException {
    super(out);
    this.places = places;
  }

  /**
   * Files are named relative to the working directory, if the sources lie below it.
   *
   * @param module what was checked. On GitHub, an upload replaces the last one of the same module
   */
  public static void write(CheckResult result, String module, SourceFiles sources, OutputStream out)
      throws IOException {
    Sarif sarif = new Sarif(out, new SourcePaths(sources));
    sarif.document(
        new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n")),
        () -> sarif.log(result, module));
  }

  private void log(CheckResult result, String module) throws IOException {

    json.writeStringField("$schema", "https://json.schemastore.org/sarif-2.1.0.json");
    json.writeStringField("version", "2.1.0");
    objects("runs", List.of(result), only -> run(only, module));
  }

  private void run(CheckResult result, String module) throws IOException {
    object("tool", () -> object("driver", this::driver));
    // What precedes the last slash is the category; what follows would name one run of it.
    object(
        "automationDetails",
        () -> json.writeStringField("id", "moat/" + Printable.of(module) + "/"));
    objects("results", result.violations(), this::result);
    objects("invocations", List.of(result), this::invocation);
  }

  /** What was excused is no result, or code scanning would raise an alert for it. */
  private void invocation(CheckResult result) throws IOException {
    json.writeBooleanField("executionSuccessful", true);
    objects(
        "toolExecutionNotifications",
        result.excused(),
        excused -> {
          json.writeStringField("level", "note");
          text("message", "excused: " + excused.message());
          objects("locations", List.of(excused.position()), this::location);
        });
    objects(
        "toolConfigurationNotifications",
        result.assumptions(),
        assumption -> {
          json.writeStringField("level", "note");
          text("message", "assumed: " + assumption);
        });
  }

  private void driver() throws IOException {
    json.writeStringField("name", "Moat");
    json.writeStringField(
        "version",
        Objects.toString(Sarif.class.getPackage().getImplementationVersion(), "unpackaged"));
    objects(
        "rules",
        List.of(Violation.Kind.values()),
        kind -> {
          json.writeStringField("id", kind.label());
          text("shortDescription", kind.meaning());
          RuleHelp help = RuleHelp.of(kind);
          text("fullDescription", help.description());
          text("help", help.remedy());
        });
  }

  private void result(Violation violation) throws IOException {
    json.writeStringField("ruleId", violation.kind().label());
    json.writeNumberField("ruleIndex", violation.kind().ordinal());
    json.writeStringField("level", violation.fails() ? "error" : "warning");
    text(
        "message",
        Stream.of(
                Stream.of(violation.message()),
                violation.notes().stream(),
                violation.causes().stream()
                    .map(
                        cause ->
                            cause.text() + ", which the rule '" + cause.rule() + "' would excuse"))
            .flatMap(texts -> texts)
            .collect(Collectors.joining("; ")));
    objects("locations", List.of(violation.position()), this::location);
    String fingerprint =
        WordLine.of(violation.format1Key())
            + " "
            + seen.merge(violation.format1Key(), 1, Integer::sum);
    object("partialFingerprints", () -> json.writeStringField("moatFinding/v1", fingerprint));
    if (!violation.steps().isEmpty()) {
      objects(
          "codeFlows",
          List.of(violation),
          flow -> objects("threadFlows", List.of(flow.steps()), this::steps));
    }
  }

  private void steps(List<Trace.Step> steps) throws IOException {
    objects(
        "locations",
        steps,
        step ->
            object(
                "location",
                () -> {
                  location(step.position());
                  text("message", step.text());
                }));
  }

  private void location(Position position) throws IOException {
    Integer line = position.line();
    object(
        "physicalLocation",
        () -> {
          object("artifactLocation", () -> json.writeStringField("uri", uri(position)));
          if (line != null && line > 0) {
            object("region", () -> json.writeNumberField("startLine", line));
          }
        });
    objects(
        "logicalLocations",
        List.of(position.method()),
        method -> {
          json.writeStringField("fullyQualifiedName", Printable.of(method.toString()));
          json.writeStringField("kind", "function");
        });
  }

  /** A name from a jar is only ever a relative path. */
  private String uri(Position position) {
    String file = places.file(position);
    if (places.sources().locate(position).isPresent() && new File(file).isAbsolute()) {
      return Path.of(file).toUri().toASCIIString();
    }
    String relative = file.replaceAll("^/+", "").replace("..", "__");
    return NOT_IN_URI
        .matcher(relative)
        .replaceAll(found -> HEX.formatHex(found.group().getBytes(StandardCharsets.UTF_8)));
  }

  /** In SARIF's plain text, brackets make a link and braces a placeholder, unless escaped. */
  private void text(String name, String text) throws IOException {
    String plain = Printable.of(text).replace("{", "{{").replace("}", "}}");
    String escaped = plain.contains("](") ? MARKUP.matcher(plain).replaceAll("\\\\$0") : plain;
    object(name, () -> json.writeStringField("text", escaped));
  }
}
