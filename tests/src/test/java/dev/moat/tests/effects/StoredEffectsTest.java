package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.ProgramEffects;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The cache keeps effects, class verdicts and their traces, and never changes one. */
class StoredEffectsTest {
  private static final String CALLER =
      """
      class Caller {
        record Point(int x) {}
        static void unreached() { Callee.take(new Point(2)); }
        public static void main(String[] arguments) { Callee.take(new Point(1)); }
      }
      """;
  private static final String CALLEE =
      "class Callee { static int n; static void take(Object o) { %s } }";

  /** The last two differ in a line number alone. */
  private static final List<String> BODIES =
      List.of("", "n++;", "synchronized (o) {}", "\nsynchronized (o) {}");

  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void warmEqualsColdAfterEachEdit(boolean hasEntry) throws IOException {
    Path classes = compile("");
    Supplier<MoatBuilder> cold =
        () -> {
          MoatBuilder closed = Fixtures.cold(classes).world(World.CLOSED);
          return hasEntry ? closed.entry("Caller") : closed;
        };
    MoatBuilder warm = cold.get().cache(temp.resolve("cache")).threads(2);
    answers(warm);
    Set<List<Object>> distinct = new HashSet<>();
    try (Moat open = warm.open()) {
      answers(open);
      for (String body : BODIES) {
        compile(body);
        List<Object> expected = answers(cold.get());
        assertEquals(expected, answers(warm), "after the edit " + body);
        assertEquals(expected, answers(warm), "once more " + body);
        open.replaceClass(Files.readAllBytes(classes.resolve("Callee.class")));
        assertEquals(expected, answers(open), "while open " + body);
        assertTrue(distinct.add(expected), body + " must matter");
      }
    }
  }

  @Test
  void aSecondRunTakesEveryMethodFromTheCache() throws IOException {
    MoatBuilder warm = Fixtures.cold(compile("n++;")).cache(temp.resolve("cache"));
    answers(warm);
    try (Moat moat = warm.open()) {
      assertEquals(moat.effects().ofInputs().size(), moat.statistics().methodsReused());
      assertEquals(0, moat.statistics().methodsAnalyzed());
    }
  }

  private Path compile(String body) throws IOException {
    return Fixtures.compile(temp.resolve("classes"), CALLER, CALLEE.formatted(body));
  }

  private static List<Object> answers(MoatBuilder builder) {
    try (Moat moat = builder.open()) {
      return answers(moat);
    }
  }

  private static List<Object> answers(Moat moat) {
    ProgramEffects effects = moat.effects();
    return List.of(
        effects.ofInputs(),
        moat.methods().stream().map(effects::whyNotPure).toList(),
        moat.methods().stream().map(effects::whyMayNotReturn).toList(),
        effects.ofInputClasses(),
        effects.whyNotImmutable("Callee"),
        effects.whyNotIdentityFree("Caller$Point"));
  }
}
