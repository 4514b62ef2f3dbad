package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.MoatBuilder;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With and without an optional library, the same code works and the same code fails. */
class OptionalTypesTest {
  private static final String WITH = "works ".repeat(18).strip();
  private static final String WITHOUT =
      ("works ".repeat(7) + "NoClassDefFoundError ".repeat(11)).strip();

  private static Subject original;
  private static Path library;

  @BeforeAll
  static void splitOffTheLibrary(@TempDir Path directory) throws IOException {
    Map<String, byte[]> own =
        Fixtures.entries(Subject.classesOf("Optionals.java", directory.resolve("classes")), "");
    Map<String, byte[]> optional = new TreeMap<>(own);
    optional.keySet().removeIf(name -> !name.contains("Gone"));
    own.keySet().removeAll(optional.keySet());
    original = Subject.of(Files.write(directory.resolve("in.jar"), Fixtures.zip(own)));
    library = Files.write(directory.resolve("library.jar"), Fixtures.zip(optional));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whetherOrNotItWasOnTheClassPath(boolean given) throws Exception {
    MoatBuilder program = given ? original.program().classPath(library) : original.program();
    Subject optimized = original.optimized(program, Level.FULL, Optimizer.SAME_RELEASE);
    for (Subject subject : List.of(original, optimized)) {
      assertEquals(WITH, subject.run("Optionals", library));
      assertEquals(WITHOUT, subject.run("Optionals"));
    }
    assertEquals(List.of("scalar"), optimized.passes("unaffected"));
  }
}
