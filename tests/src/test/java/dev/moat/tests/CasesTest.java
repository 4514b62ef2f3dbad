package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.base.CaseFormat;
import dev.moat.api.Effect;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.Loop;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Ownership;
import dev.moat.api.Position;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.State;
import dev.moat.api.Strategy;
import dev.moat.api.Trace;
import dev.moat.api.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the model-labelled programs in {@code cases/} against the analysis. A {@code //:} comment
 * gives the right verdict for its line. On a line marked as imprecise, the verdict must be sound
 * but not yet right, so that the mark goes when the analysis catches up.
 */
class CasesTest {
  private static final Pattern LABEL = Pattern.compile("(?:un)?captured \\S+|\\S+");
  private static final Pattern METHOD_NAME = Pattern.compile("(\\w+)\\(");

  private static final Path TYPED_CASES = Path.of("src/test/resources/types");
  private static final String KNOWN_IMPRECISE = "/* imprecise */";

  private enum Outcome {
    RIGHT,
    IMPRECISE,
    UNSOUND
  }

  @TempDir static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    Fixtures.compileFiles(classes, Fixtures.filesBelow(Fixtures.CASES), "-g");
  }

  @TestFactory
  List<DynamicTest> everyLabelHolds() throws IOException {
    return labelTests(Fixtures.report(Fixtures.warm(classes)), Fixtures.filesBelow(Fixtures.CASES));
  }

  @TestFactory
  List<DynamicTest> privateFieldsThatAreTrusted(@TempDir Path output) throws IOException {
    List<Path> sources = List.of(TYPED_CASES.resolve("PrivateFields.java"));
    Fixtures.compileFiles(output, sources, "-g");
    return labelTests(Fixtures.report(Fixtures.cold(output).trustFields(true)), sources);
  }

  @TestFactory
  List<DynamicTest> anApplicationFromItsEntryPoint(@TempDir Path output) throws IOException {
    List<Path> sources = List.of(TYPED_CASES.resolve("App.java"));
    Fixtures.compileFiles(output, sources, "-g");
    MoatBuilder closed = Fixtures.cold(output).world(World.CLOSED).entry("types.App");
    return labelTests(Fixtures.report(closed.trustFields(true)), sources);
  }

  private static List<DynamicTest> labelTests(Report report, List<Path> sources)
      throws IOException {
    assertEquals(List.of(), report.problems());
    List<DynamicTest> tests = new ArrayList<>();
    for (Line line : labelledLines(sources)) {
      for (String label : line.labels()) {
        Outcome wanted =
            line.text().contains(KNOWN_IMPRECISE) && label.equals(line.labels().get(0))
                ? Outcome.IMPRECISE
                : Outcome.RIGHT;
        String name = line.file() + ":" + line.number() + " " + label;
        tests.add(
            DynamicTest.dynamicTest(
                name, () -> assertEquals(wanted, judge(label, line, report), name)));
      }
    }
    return tests;
  }

  @Test
  void noLabelIsContradictedOnAnotherJdk() throws IOException {
    List<Path> homes = Fixtures.otherJdks();
    Assumptions.assumeFalse(homes.isEmpty(), "only one JDK is installed");
    for (Path home : homes) {
      Report report = Fixtures.report(Fixtures.cold(classes).jdk(home));
      for (Line line : labelledLines(Fixtures.filesBelow(Fixtures.CASES))) {
        line.labels()
            .forEach(
                label ->
                    assertNotEquals(
                        Outcome.UNSOUND, judge(label, line, report), home + " " + line));
      }
    }
  }

  @Test
  void everyEscapeHasATraceFromItsSiteToItsWayOut() {
    try (Moat moat = Fixtures.warm(classes).open()) {
      for (MethodReport method : moat.report().methods()) {
        for (SiteVerdict site : method.sites()) {
          List<Trace> traces = moat.explain(site);
          assertEquals(
              site.routes(), traces.stream().map(Trace::route).collect(Collectors.toSet()));
          for (Trace trace : traces) {
            assertEquals(site.position(), trace.steps().get(0).position());
            assertTrue(
                trace.steps().size() > 1 || trace.route() == Route.FINALIZER, trace::toString);
          }
        }
      }
    }
  }

  private record Line(String file, int number, String text, List<String> labels) {
    boolean holds(Position position) {
      return file.equals(position.file()) && Objects.equals(number, position.line());
    }
  }

  private static List<Line> labelledLines(List<Path> sources) throws IOException {
    List<Line> lines = new ArrayList<>();
    for (Path source : sources) {
      int number = 0;
      for (String text : Files.readAllLines(source)) {
        number++;
        int mark = text.indexOf("//: ");
        if (mark >= 0) {
          List<String> labels =
              LABEL
                  .matcher(text.substring(mark + "//: ".length()))
                  .results()
                  .map(match -> match.group())
                  .toList();
          lines.add(new Line(source.getFileName().toString(), number, text, labels));
        }
      }
    }
    return lines;
  }

  private static Outcome judge(String label, Line line, Report report) {
    if (label.contains("captured ")) {
      String type = label.substring(label.indexOf(' ') + 1);
      boolean found =
          report.methods().stream()
              .flatMap(method -> method.captures().stream())
              .anyMatch(capture -> line.holds(capture.position()) && capture.type().equals(type));
      return compare(found ? 0 : 1, label.startsWith("un") ? 1 : 0);
    }
    if (label.matches("(p\\d+|this|returns)=.*")) {
      return judgeMethod(label, line, report);
    }
    List<SiteVerdict> sites =
        report.methods().stream()
            .flatMap(method -> method.sites().stream())
            .filter(site -> line.holds(site.position()) && site.kind() != SiteVerdict.Kind.CONCAT)
            .toList();
    assertEquals(1, sites.size(), line::toString);
    SiteVerdict site = sites.get(0);
    if (label.startsWith("route=")) {
      return site.routes().stream().anyMatch(route -> label.equals("route=" + route.label()))
          ? Outcome.RIGHT
          : Outcome.IMPRECISE;
    }
    if (label.contains("=")) {
      return judgeField(
          label.substring(0, label.indexOf('=')), label.substring(label.indexOf('=') + 1), site);
    }
    if (label.equals("escapes")) {
      return site.scope() == Scope.FRAME ? Outcome.UNSOUND : Outcome.RIGHT;
    }
    return compare(
        site.scope(), Scope.valueOf(label.replace("exposed", "global").toUpperCase(Locale.ROOT)));
  }

  private static Outcome judgeField(String field, String value, SiteVerdict site) {
    String constant = CaseFormat.UPPER_CAMEL.to(CaseFormat.UPPER_UNDERSCORE, value);
    return switch (field) {
      case "state" -> compare(site.state(), State.valueOf(constant));
      case "loop" -> compare(site.loop(), Loop.valueOf(constant));
      case "strategy" -> compare(site.strategy(), Strategy.valueOf(constant));
      default ->
          compare(
              site.effects().contains(Effect.valueOf(field.toUpperCase(Locale.ROOT))),
              Boolean.parseBoolean(value));
    };
  }

  private static Outcome judgeMethod(String label, Line line, Report report) {
    String name = METHOD_NAME.matcher(line.text()).results().findFirst().orElseThrow().group(1);
    FunctionEscapeSummary summary =
        report.methods().stream()
            .map(MethodReport::summary)
            .filter(
                candidate ->
                    candidate.method().name().equals(name)
                        && candidate
                            .method()
                            .className()
                            .equals("cases." + line.file().replace(".java", "")))
            .findFirst()
            .orElseThrow();
    String subject = label.substring(0, label.indexOf('='));
    String value = label.substring(subject.length() + 1);
    if (!subject.equals("returns")) {
      return compare(summary.param(subject).ownership() == Ownership.OWNED, value.equals("owned"));
    }
    List<String> wanted = value.isEmpty() ? List.of() : List.of(value.split(",", -1));
    return summary.returnAliases().containsAll(wanted)
        ? compare(summary.returnAliases().size(), wanted.size())
        : Outcome.UNSOUND;
  }

  /** The smaller of two values is the stronger claim. */
  private static <T extends Comparable<T>> Outcome compare(T found, T right) {
    int order = found.compareTo(right);
    return order == 0 ? Outcome.RIGHT : order < 0 ? Outcome.UNSOUND : Outcome.IMPRECISE;
  }
}
