package dev.moat.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.bench.peers.Comparison;
import dev.moat.bench.peers.Edit;
import dev.moat.bench.peers.PurityComparison;
import dev.moat.report.json.JsonReport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The parts of {@code bench/peers} that need no OPAL. Its verdicts here are made up. */
class PeersTest {
  @TempDir Path work;
  private Path jar;

  @BeforeEach
  void runMoat() throws IOException {
    Path classes =
        Fixtures.compile(
            work.resolve("classes"),
            """
            class A {
              static Object kept;
              static void ignore(Object given) {}
              static void stays() { ignore(new Object()); }
              static void leaves() { kept = new Object(); }
            }
            """);
    jar = Files.write(work.resolve("a.jar"), Fixtures.zip(Fixtures.entries(classes, "")));
    Report report = Fixtures.report(Fixtures.cold(jar));
    for (String series : List.of("cold", "filling", "warm", "edited", "floor")) {
      Files.writeString(work.resolve(series + ".times"), "9 9 9 9\n2 3 1 102400\n1 1 1 204800\n");
      try (OutputStream out = Files.newOutputStream(work.resolve(series + ".json"))) {
        JsonReport.write(report, out);
      }
    }
    Files.writeString(work.resolve("floor.txt"), "4 bodies\n");
    Files.writeString(work.resolve("opal.times"), "30 39 1 1024000\n");
  }

  @Test
  void aSiteThatOnlyOpalProvesIsListed() throws Exception {
    Files.writeString(
        work.resolve("opal.tsv"),
        "A#leaves()V@0\tEscapeInCallee\nA#stays()V@0\tAtMost(EscapeInCallee)\n");
    String text = compare();
    assertTrue(text.contains("| OPAL 5.0.0 | 1 | 30.0 s | 40.0 s | 1,000 MB |"), text);
    assertTrue(text.contains("| Moat, cold | 1 | 2.0 s | 4.0 s | 100 MB |"), text);
    assertTrue(text.contains("both: 0. By Moat alone: 1. By OPAL alone: 1."), text);
    assertTrue(text.contains("`A#leaves()V@0`: OPAL says EscapeInCallee, Moat global"), text);
    String chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(work.resolve("chart.svg").toFile())
            .getDocumentElement()
            .getTextContent();
    assertTrue(chart.contains("<a&b>") && chart.contains("1,000 MB"), chart);
  }

  @Test
  void aMethodThatOnlyOpalProvesPureIsListedWithMoatsReason() throws IOException {
    Path verdicts =
        Files.writeString(
            work.resolve("opal.tsv"),
            "A#leaves()V\tDPure\nA#stays()V\tImpureByAnalysis\nA#<init>()V\tPure\n");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PurityComparison.write(jar, verdicts, new PrintStream(bytes, true, UTF_8));
    String text = bytes.toString(UTF_8);
    assertTrue(text.contains("| Methods | 2 | 1 | 1 | 1 | 1 |"), text);
    assertTrue(text.contains("| Constructors | 1 | 1 | 1 | 0 | 0 |"), text);
    assertTrue(text.contains("Moat impure: leaves writes the static field A#kept"), text);
  }

  @Test
  void anUnfinishedRunOfOpalIsNotCompared() throws IOException {
    String text = compare();
    assertTrue(text.contains("| OPAL 5.0.0, unfinished | none |"), text);
    assertFalse(text.contains("By OPAL alone"), text);
  }

  @Test
  void theEditChangesTheVerdictOfACaller() throws IOException {
    Path edited = work.resolve("edited.jar");
    Edit.main(new String[] {jar.toString(), edited.toString(), "1"});
    assertEquals(List.of(Scope.FRAME), stays(jar));
    assertEquals(List.of(Scope.GLOBAL), stays(edited));
  }

  private static List<Scope> stays(Path jar) {
    return Fixtures.scopes(Fixtures.report(Fixtures.cold(jar)), "stays");
  }

  private String compare() throws IOException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    new Comparison(work, new PrintStream(text, true, UTF_8))
        .write("<a&b>", work.resolve("chart.svg"));
    return text.toString(UTF_8);
  }
}
