package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.tests.Fixtures;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spring subclasses its beans at run time, and every call still goes through the subclass. */
class SubclassesTest {
  private static final Path[] SPRING =
      Stream.of("aop", "beans", "context", "core", "expression", "jcl")
          .map(part -> Fixtures.corpus("spring-" + part + "-6.1.10"))
          .toArray(Path[]::new);

  private static Subject original;
  private static String expected;

  @BeforeAll
  static void runTheOriginal(@TempDir Path directory) throws Exception {
    String path =
        Stream.of(SPRING).map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    original =
        Subject.packed(Subject.classesOf("Beans.java", directory.resolve("classes"), "-cp", path));
    expected = (String) original.run("Beans", SPRING);
    for (String method : List.of("quote", "guarded", "level", "levels", "tax", "walk", "first")) {
      assertTrue(expected.contains("advised " + method + ","), expected);
    }
  }

  @ParameterizedTest
  @CsvSource({"OPEN, false", "CLOSED, false", "CLOSED, true"})
  void adviceRunsForBeansOfEveryVisibility(World world, boolean withClassPath) throws Exception {
    MoatBuilder program = original.program().world(world);
    if (withClassPath) {
      Stream.of(SPRING).forEach(program::classPath);
    }
    Subject optimized = original.optimized(program, Level.FULL, Optimizer.SAME_RELEASE);
    assertEquals(expected, optimized.run("Beans", SPRING));
    for (String method : List.of("open", "result", "madeInSight")) {
      assertEquals(List.of("scalar"), optimized.passes(method), optimized.log(method));
    }
  }
}
