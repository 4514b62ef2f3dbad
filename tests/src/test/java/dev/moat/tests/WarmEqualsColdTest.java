package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded sequences of edits, after each of which a cache must not change the answer. */
class WarmEqualsColdTest {
  private static final Set<Sketch.Switch> OPTIONS =
      Set.of(
          Sketch.Switch.LIBRARY_PRESENT,
          Sketch.Switch.OTHER_JDK,
          Sketch.Switch.CLOSED_WORLD,
          Sketch.Switch.MODEL);

  @TempDir Path temp;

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
