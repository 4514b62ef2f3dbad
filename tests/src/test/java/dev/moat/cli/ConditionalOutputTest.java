package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import dev.moat.tests.types.ConditionalProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the commands speak of conditions and entry points. */
class ConditionalOutputTest {
  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), ConditionalProgram.SOURCE);
  }

  @Test
  void theSummaryCountsConditionalVerdictsApart() {
    assertSays(
        Invocation.of("analyze", classes, "--no-cache"),
        "global        1",
        "1 capture: ",
        "Not proven, but true under conditions",
        "1 more site would be frame",
        "1 conditional capture");
  }

  @Test
  void explainGivesEachConditionAndWhatWouldAssumeIt() {
    assertSays(
        Invocation.of("explain", classes, "--no-cache", "--method", "a.B#run"),
        "global by unknown-call",
        "not proven, but frame if",
        ConditionalProgram.CONDITION);
    assertSays(
        Invocation.of("explain", classes, "--no-cache", "--method", "a.B#count"),
        "conditional capture of int[] at B.java:13",
        ConditionalProgram.CONDITION);
  }

  @Test
  void explainListsTheCallersInWhichAnObjectDies() {
    assertSays(
        Invocation.of("explain", classes, "--no-cache", "--callers", "--method=a.B#<init>"),
        "dies in B.main (B.java:19)");
    assertSays(
        Invocation.of("explain", classes, "--no-cache", "--callers", "--method=a.B$Quiet#make"),
        "no caller among the inputs is proven to capture it");
  }

  @Test
  void explainSaysWhyACallHasNoCapture(@TempDir Path other) throws IOException {
    Fixtures.compile(
        other,
        "class C { static Object kept; static int[] make() { return new int[1]; } static void run() { kept = make(); }"
            + " static int[] both() { run(); return make(); } static int size() { return both().length; } }");
    assertSays(
        Invocation.of("explain", other, "--no-cache", "--method=C#size"),
        "result of the call at C.java:1: stays in this frame",
        "another object from the same instruction gets away");
    assertSays(
        Invocation.of("explain", other, "--no-cache", "--method=C#run"),
        "no capture of int[] at C.java:1",
        "it leaves this frame by static");
  }

  @Test
  void unreachableSitesAreMarked() {
    assertSays(
        Invocation.of("analyze", classes, "--no-cache", "--world=closed", "--entry=a.B"),
        "1 site not reachable from the entry points");
    assertSays(
        Invocation.of(
            "explain",
            classes,
            "--no-cache",
            "--world=closed",
            "--entry=a.B",
            "--method=a.B#unused"),
        "not reachable from the entry points");
  }

  @Test
  void batchKeepsConditionsInItsReportsAndTakesNoEntryPoint() throws IOException {
    Path jars = Files.createDirectory(temp.resolve("jars"));
    Fixtures.pack(classes, jars.resolve("app.jar"));
    Path out = temp.resolve("out");
    Invocation.of("batch", jars, "-o", out, "--offline", "--no-cache", "--entry=a.B")
        .assertRefused("--entry cannot be used here");

    assertSays(Invocation.of("batch", jars, "-o", out, "--offline", "--no-cache"), "app");
    Path report =
        Fixtures.filesBelow(out).stream()
            .filter(file -> file.toString().endsWith(".json"))
            .findFirst()
            .orElseThrow();
    assertTrue(Files.readString(report).contains("\"conditional\":{\"scope\":\"frame\""));
  }

  private static void assertSays(Invocation run, String... parts) {
    assertEquals(0, run.status(), run.err());
    for (String part : parts) {
      assertTrue(run.out().contains(part), part + " is not in\n" + run.out());
    }
  }
}
