package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Report;
import dev.moat.api.SiteVerdict;
import dev.moat.api.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded sequences of edits, after each of which a cache must not change the answer. */
class WarmEqualsColdTest {
  private static final Set<Sketch.Switch> OPTIONS =
      Set.of(
          Sketch.Switch.LIBRARY_PRESENT,
          Sketch.Switch.OTHER_JDK,
          Sketch.Switch.CLOSED_WORLD,
          Sketch.Switch.MODEL);

  private static final Map<TypeFlowSketch.Edit, Path> VERSIONS =
      new EnumMap<>(TypeFlowSketch.Edit.class);

  private static RebuildSketch rebuilt;

  @TempDir Path temp;

  @BeforeAll
  static void compileVersions(@TempDir Path shared) throws IOException {
    rebuilt = new RebuildSketch(shared);
    for (TypeFlowSketch.Edit edit : TypeFlowSketch.Edit.values()) {
      VERSIONS.put(edit, TypeFlowSketch.compile(edit, shared.resolve(edit.name())));
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("moat.seeds", 1));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void acrossRuns(int seed) throws IOException {
    Sketch sketch = new Sketch(temp);
    Set<String> answers = new HashSet<>();
    for (Sketch.Switch edit : edits(seed)) {
      sketch.flip(edit);
      Path classes = sketch.compile();
      String cold = Fixtures.json(Fixtures.report(sketch.builder(classes)));
      assertEquals(
          cold,
          Fixtures.json(Fixtures.report(sketch.builder(classes).cache(temp.resolve("cache")))),
          edit + " to " + sketch);
      answers.add(cold);
    }
    assertTrue(answers.size() > Sketch.Switch.values().length, "the edits must matter");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void inAProgramThatStaysOpen(int seed) throws IOException {
    Sketch sketch = new Sketch(temp);
    Path first = sketch.compile();
    Map<String, byte[]> before = Fixtures.entries(first, "");
    try (Moat warm = sketch.builder(first).cache(temp.resolve("cache")).open();
        Moat uncached = sketch.builder(first).open()) {
      for (Sketch.Switch edit :
          edits(seed).stream().filter(edit -> !OPTIONS.contains(edit)).toList()) {
        sketch.flip(edit);
        Path classes = sketch.compile();
        Map<String, byte[]> after = Fixtures.entries(classes, "");
        String cold = Fixtures.json(Fixtures.report(sketch.builder(classes)));
        for (Moat moat : List.of(warm, uncached)) {
          apply(before, after, moat);
          assertEquals(cold, Fixtures.json(moat.report()), edit + " to " + sketch);
        }
        before = after;
      }
    }
  }

  /** Each edit is made and taken back, in a program that stays open and across runs. */
  @ParameterizedTest
  @CsvSource({"OPEN, true, '', 8", "CLOSED, false, '', 8", "CLOSED, true, p.App, 8"})
  void whenOtherClassesReachACall(World world, boolean trusted, String entry, int distinct)
      throws IOException {
    Function<Path, MoatBuilder> builder =
        classes -> {
          MoatBuilder plain = TypeFlowSketch.builder(classes).world(world).trustFields(trusted);
          return entry.isEmpty() ? plain : plain.entry(entry);
        };
    Path cache = temp.resolve("cache");
    Path first = VERSIONS.get(TypeFlowSketch.Edit.NONE);
    Report original = Fixtures.report(builder.apply(first).threads(1));
    Set<List<SiteVerdict>> verdicts = new HashSet<>();
    try (Moat open = builder.apply(first).open()) {
      for (TypeFlowSketch.Edit edit : TypeFlowSketch.Edit.values()) {
        Path classes = VERSIONS.get(edit);
        Report cold = Fixtures.report(builder.apply(classes).threads(4));
        String expected = Fixtures.json(cold);
        assertEquals(
            expected,
            Fixtures.json(Fixtures.report(builder.apply(classes).cache(cache))),
            edit.name());
        apply(Fixtures.entries(first, ""), Fixtures.entries(classes, ""), open);
        assertEquals(expected, Fixtures.json(open.report()), edit.name());
        apply(Fixtures.entries(classes, ""), Fixtures.entries(first, ""), open);
        assertEquals(Fixtures.json(original), Fixtures.json(open.report()), edit + " undone");
        verdicts.add(
            cold.methods().stream()
                .flatMap(method -> method.sites().stream())
                .filter(site -> site.type().equals("int[]"))
                .toList());
      }
    }
    assertTrue(verdicts.size() >= distinct, "the edits must matter: " + verdicts.size());
  }

  @Test
  void whenAnEntryPointIsAdded() throws IOException {
    Path classes = VERSIONS.get(TypeFlowSketch.Edit.NONE);
    Set<String> answers = new HashSet<>();
    MoatBuilder cold = TypeFlowSketch.builder(classes).world(World.CLOSED);
    MoatBuilder warm =
        TypeFlowSketch.builder(classes).world(World.CLOSED).cache(temp.resolve("cache"));
    for (String entry : List.of("p.App", "p.Writer#late", "p.Users#job")) {
      String expected = Fixtures.json(Fixtures.report(cold.entry(entry)));
      assertEquals(expected, Fixtures.json(Fixtures.report(warm.entry(entry))), entry);
      assertTrue(answers.add(expected), entry + " must matter");
    }
  }

  /**
   * Each edit is made and taken back where the project lies, so that a run resumes from the last.
   * Some keep the size of their file, and all keep its time.
   */
  @Test
  void whateverAResultRestsOn() throws IOException {
    Path classes = temp.resolve("classes");
    Path cache = temp.resolve("cache");
    rebuilt.write(classes);
    List<Object> original = answersOfUsers(RebuildSketch.builder(classes));
    for (RebuildSketch.Edit edit : RebuildSketch.Edit.values()) {
      assertEquals(
          original, answersOfUsers(RebuildSketch.builder(classes).cache(cache)), "before " + edit);
      rebuilt.write(classes, edit);
      List<Object> cold = answersOfUsers(RebuildSketch.builder(classes));
      assertNotEquals(original, cold, edit + " must matter");
      assertEquals(cold, answersOfUsers(RebuildSketch.builder(classes).cache(cache)), edit.name());
      rebuilt.write(classes);
    }
  }

  /** Edits pile up, and every other run asks so little that it leaves most results unjudged. */
  @ParameterizedTest
  @MethodSource("seeds")
  void whenRunsAskForDifferentThings(int seed) throws IOException {
    Path classes = temp.resolve("classes");
    MoatBuilder cold = RebuildSketch.builder(classes).world(World.CLOSED);
    MoatBuilder warm =
        RebuildSketch.builder(classes).world(World.CLOSED).cache(temp.resolve("cache")).threads(4);
    Random random = new Random(seed);
    List<RebuildSketch.Edit> all = new ArrayList<>(List.of(RebuildSketch.Edit.values()));
    for (int round = 0; round < 8; round++) {
      Collections.shuffle(all, random);
      rebuilt.write(classes, all.subList(0, 3).toArray(RebuildSketch.Edit[]::new));
      try (Moat expected = cold.open();
          Moat actual = warm.open()) {
        MethodId method = expected.methods("p.Users").get(round);
        assertEquals(expected.summary(method), actual.summary(method));
        assertEquals(expected.verdict(method, 1), actual.verdict(method, 1));
        assertEquals(expected.warnings(), actual.warnings());
        if (round % 2 == 0) {
          assertEquals(Fixtures.json(expected.report()), Fixtures.json(actual.report()));
        }
      }
    }
  }

  /** The first edit cannot follow results that were never in memory. */
  @Test
  void whenAProgramThatResumedIsEdited() throws IOException {
    Path classes = temp.resolve("classes");
    MoatBuilder warm = RebuildSketch.builder(classes).cache(temp.resolve("cache"));
    rebuilt.write(classes);
    Fixtures.report(warm);
    try (Moat moat = warm.open()) {
      moat.report();
      rebuilt.write(classes, RebuildSketch.Edit.CODE);
      moat.replaceClass(Files.readAllBytes(classes.resolve("p/Callee.class")));
      assertEquals(
          Fixtures.json(Fixtures.report(RebuildSketch.builder(classes))),
          Fixtures.json(moat.report()));
    }
  }

  /** Reports and traces of the class that no edit touches, and its reports without error paths. */
  private static List<Object> answersOfUsers(MoatBuilder builder) {
    try (Moat moat = builder.open();
        Moat excused = moat.withoutThrowingPaths()) {
      List<MethodId> methods = moat.methods("p.Users");
      List<MethodReport> reports = methods.stream().map(moat::analyze).toList();
      return List.of(
          reports,
          moat.graphs(reports.stream().flatMap(report -> report.sites().stream()).toList()),
          excused.analyze(new MethodId("p.Users", "guard", "(Z)V")));
    }
  }

  /** Every switch goes on and off again, in a random order. */
  private static List<Sketch.Switch> edits(int seed) {
    List<Sketch.Switch> edits = new ArrayList<>(List.of(Sketch.Switch.values()));
    edits.addAll(List.of(Sketch.Switch.values()));
    Collections.shuffle(edits, new Random(seed));
    return edits;
  }

  private static void apply(Map<String, byte[]> before, Map<String, byte[]> after, Moat moat) {
    before.keySet().stream()
        .filter(entry -> !after.containsKey(entry))
        .forEach(entry -> moat.removeClass(entry.replace(".class", "").replace('/', '.')));
    after.forEach(
        (entry, bytes) -> {
          if (!Arrays.equals(bytes, before.get(entry))) {
            moat.replaceClass(bytes);
          }
        });
  }
}
