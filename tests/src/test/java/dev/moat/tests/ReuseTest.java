package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Report;
import dev.moat.api.Statistics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A second run pays only for what changed. */
class ReuseTest {
  private static final int FEW = 15;
  private static final MethodId CALLEE =
      new MethodId("p.Makers", "callee", "(Ljava/lang/Object;)I");
  private static final MethodId USER = new MethodId("p.Users", "callee", "()V");

  @TempDir Path temp;
  private Sketch sketch;
  private Path classes;
  private final Map<String, String> reasons = new ConcurrentHashMap<>();

  @BeforeEach
  void fillTheCache() throws IOException {
    sketch = new Sketch(temp);
    classes = sketch.compile();
    assertTrue(Fixtures.report(warm()).statistics().methodsAnalyzed() > 50);
    reasons.clear();
  }

  @Test
  void anUnchangedOrMovedInputCostsNothing() throws IOException {
    Statistics unchanged = Fixtures.report(warm()).statistics();
    classes = Files.write(temp.resolve("renamed.jar"), Fixtures.zip(Fixtures.entries(classes, "")));
    assertEquals(new Statistics(0, unchanged.methodsReused(), 0, 0), unchanged);
    assertEquals(unchanged, Fixtures.report(warm()).statistics());
  }

  @Test
  void movedLinesCostNothingAndShowInTraces() throws IOException {
    edit(Sketch.Switch.CALLEE_LEAKS);
    List<Integer> before = traceLines();
    reasons.clear();
    edit(Sketch.Switch.LINES_MOVE);
    assertEquals(before.stream().map(line -> line + 2).toList(), traceLines());
    assertEquals(Map.of(), reasons);
  }

  @Test
  void anEditThatKeepsTheSummaryStopsThere() throws IOException {
    edit(Sketch.Switch.OTHER_CONSTANT);
    assertEquals(1, Fixtures.report(warm()).statistics().bodiesBuilt());
    assertEquals(Map.of("p.Makers.callee", "its code or its model changed"), reasons);
    reasons.clear();
    edit(Sketch.Switch.EXTRA_ALLOCATION);
    Fixtures.report(warm());
    assertEquals(Set.of("p.Makers.make"), reasons.keySet());
  }

  /** The JDK's methods are not counted as reused, since nothing asks for them. */
  @Test
  void anEditLeavesWhatIsBelowOtherMethodsUntouched() throws IOException {
    edit(Sketch.Switch.CALLEE_LEAKS);
    Report report = Fixtures.report(warm());

    Statistics work = report.statistics();
    assertTrue(
        work.methodsAnalyzed() + work.methodsReused() < report.methods().size() + FEW,
        work + " for " + report.methods().size() + " methods");
  }

  @Test
  void aFirstQuestionTakesOneStoredAnswer() throws IOException {
    try (Moat moat = warm().open()) {
      moat.summary(USER);
      moat.verdict(USER, 0);
      assertEquals(new Statistics(0, 1, 0, 0), moat.statistics());
    }
  }

  @Test
  void aChangedSummaryReachesItsCallersAndSaysWhy() throws IOException {
    edit(Sketch.Switch.CALLEE_LEAKS);
    Fixtures.report(warm());
    assertEquals(Set.of("p.Makers.callee", "p.Users.middle", "p.Users.callee"), reasons.keySet());
    assertEquals("the summary of " + CALLEE + " changed", reasons.get("p.Users.middle"));
  }

  @Test
  void anOpenProgramSolvesOnlyTheEditedMethod() throws IOException {
    try (Moat moat = sketch.builder(classes).open()) {
      moat.report();
      edit(Sketch.Switch.OTHER_CONSTANT);
      moat.replaceClass(Files.readAllBytes(classes.resolve("p/Makers.class")));
      // The one that is refined again has inlined it.
      assertEquals(new Statistics(1, 0, 1, 1), moat.report().statistics());
    }
  }

  @Test
  void dependentsAreListedThroughCallsAndCallbacks() throws IOException {
    try (Moat moat = warm().open()) {
      assertEquals(
          List.of(USER, new MethodId("p.Users", "middle", "(Ljava/lang/Object;)V")),
          moat.dependents(CALLEE));
      MethodId lambda =
          moat.methods("p.Makers").stream()
              .filter(method -> method.name().startsWith("lambda$"))
              .findFirst()
              .orElseThrow();
      assertTrue(moat.dependents(lambda).contains(new MethodId("p.Users", "list", "()V")));
      assertEquals(List.of(), moat.dependents(USER));
    }
  }

  @Test
  void anUpgradedLibraryIsMostlyReused() throws IOException {
    Path cache = temp.resolve("cache");
    Path next = Fixtures.corpus("commons-lang3-3.17.0");
    Fixtures.report(Fixtures.cold(Fixtures.corpus("commons-lang3-3.16.0")).cache(cache));
    Report warm = Fixtures.report(Fixtures.cold(next).cache(cache));
    Report cold = Fixtures.report(Fixtures.cold(next));
    assertEquals(Fixtures.json(cold), Fixtures.json(warm));
    assertTrue(
        warm.statistics().methodsAnalyzed() * 10 < cold.statistics().methodsAnalyzed(),
        warm.statistics().toString());
    assertEquals(
        Fixtures.json(cold), Fixtures.json(Fixtures.report(Fixtures.cold(next).cache(cache))));
  }

  private void edit(Sketch.Switch which) throws IOException {
    sketch.flip(which);
    classes = sketch.compile();
  }

  private List<Integer> traceLines() throws IOException {
    try (Moat moat = warm().open()) {
      moat.report();
      return moat.explain(moat.verdict(USER, 0).orElseThrow()).get(0).steps().stream()
          .map(step -> step.position().line())
          .toList();
    }
  }

  private MoatBuilder warm() throws IOException {
    return sketch
        .builder(classes)
        .cache(temp.resolve("cache"))
        .onAnalysis(
            (method, reason) -> reasons.put(method.className() + "." + method.name(), reason));
  }
}
