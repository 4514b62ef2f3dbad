package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.bench.hostile.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each shape is only as large as it takes to pass its bound. {@code bench/hostile} times them at
 * their full size.
 */
class HostileShapesTest {
  @TempDir Path temp;

  /** The route is that of the first object of {@code run}, which always really escapes. */
  @ParameterizedTest
  @CsvSource({
    "ALLOCATIONS,     2000,  static,       ''",
    "LINKS,           2000,  static,       ''",
    "SWITCH,          2000,  static,       ''",
    "HANDLERS,        2000,  static,       ''",
    "LOCALS,          32000, limit,        too many instructions and locals",
    "BRANCHES,        28000, limit,        too many assignments reach",
    "LOOPS,           8200,  limit,        too many loops",
    "HANDLERS,        21000, limit,        it has too many handlers",
    "NESTED_HANDLERS, 4000,  limit,        too many handlers guard",
    "DEEP_STACK,      1700,  limit,        too many values on the stack",
    "SUBROUTINES,     3000,  limit,        calls its subroutines too often",
    "RING,            300,   static,       ''",
    "TANGLE,          30,    static,       ''",
    "CHAIN,           300,   static,       ''",
    "DOUBLING,        60,    static,       ''",
    "DEEP_CLASSES,    100,   static,       ''",
    "DEEP_CLASSES,    101,   unknown-call, deeper than the limit of 100",
    "DEEP_INTERFACES, 101,   unknown-call, deeper than the limit of 100",
    "MANY_INTERFACES, 999,   static,       ''",
    "MANY_INTERFACES, 1000,  unknown-call, more supertypes than the limit of 1000",
    "HUGE_CLASS,      2,     static,       more than the limit of a million instructions",
    "HUGE_MANIFEST,   2,     static,       ''"
  })
  void everyCommandEndsWithASoundAnswer(Shape shape, int size, String route, String problem)
      throws IOException {
    Path jar = shape.write(temp.resolve("hostile.jar"), size);
    JsonNode report = analyze(jar);
    JsonNode first = firstSiteOfRun(report);
    assertEquals("global", first.get("scope").asText());
    assertTrue(first.get("routes").toString().contains(route), first.toString());
    String problems = report.get("problems").toString();
    assertTrue(problem.isEmpty() ? problems.equals("[]") : problems.contains(problem), problems);

    assertTrue(explain(jar).contains(route));

    Path output = temp.resolve("optimised.jar");
    Invocation optimize = Invocation.of("optimize", jar, "--no-cache", "--output", output);
    assertEquals(0, optimize.status(), optimize.err());
    assertFalse(optimize.err().contains("fault"), optimize.err());
    assertTrue(Files.size(output) > 0);
  }

  @ParameterizedTest
  @CsvSource({"50, caller by return", "2000, global by"})
  void aTypeWithTooManySubtypesIsNotSearched(int subclasses, String verdict) throws IOException {
    Path jar = Shape.MANY_SUBCLASSES.write(temp.resolve("wide.jar"), subclasses);
    Invocation run = Invocation.of("explain", jar, "--no-cache", "--method", "T1#use");
    assertTrue(run.out().lines().skip(1).findFirst().orElseThrow().contains(verdict), run.out());
  }

  @Test
  void aMethodWithThousandsOfEscapesIsTracedInPart() throws IOException {
    String text = explain(Shape.LINKS.write(temp.resolve("links.jar"), 14_000));
    long sites = text.lines().filter(line -> line.startsWith("  object Hostile")).count();
    long traces = text.lines().filter(line -> line.endsWith("allocates Hostile")).count();
    assertTrue(sites > 1_000);
    assertEquals(27_000_000 / (sites * sites), traces);
    assertTrue(text.contains("too large to trace more than " + traces + " of its escapes"));
  }

  @ParameterizedTest
  @CsvSource({
    "NESTED_HANDLERS, 2000, too many handlers guard its code",
    "TANGLE,          400,  the work allowed for a jar of this size is used up"
  })
  void theOptimiserGivesUpAndSaysWhy(Shape shape, int size, String cause) throws IOException {
    Path jar = shape.write(temp.resolve("hostile.jar"), size);
    Path log = temp.resolve("log");
    Invocation run =
        Invocation.of("optimize", jar, "--no-cache", "-o", temp.resolve("out.jar"), "--log", log);
    assertEquals(0, run.status(), run.err());
    assertTrue(Files.readString(log).contains(cause));
  }

  @ParameterizedTest
  @CsvSource({"BOMB, 96", "NESTED_BOMB, 4096", "MANY_ENTRIES, 100000"})
  void anArchiveThatDoesNotFitIsRefusedInASmallHeap(Shape shape, int size) throws Exception {
    Path jar = shape.write(temp.resolve("bomb.jar"), size);
    inSmallHeap("analyze", jar).assertRefused(jar, "unpacks to more than");
    Path output = temp.resolve("optimised.jar");
    inSmallHeap("optimize", jar, "--output", output).assertRefused(jar, "unpacks to more than");
    assertFalse(Files.exists(output));
  }

  @ParameterizedTest
  @CsvSource({"NESTED_HANDLERS", "DEEP_STACK"})
  void theOptimiserGetsPastTheLargestMethodInASmallHeap(Shape shape) throws Exception {
    Path jar = shape.write(temp.resolve("hostile.jar"), 60_000);
    Invocation run = inSmallHeap("optimize", jar, "--output", temp.resolve("optimised.jar"));
    assertEquals(0, run.status(), run.err());
  }

  private Invocation inSmallHeap(Object... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    List.of(arguments).forEach(argument -> command.add(argument.toString()));
    command.add("--no-cache");
    Path out = temp.resolve("out");
    Path err = temp.resolve("err");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    return new Invocation(process.waitFor(), Files.readString(out), Files.readString(err));
  }

  private static JsonNode analyze(Path jar) throws IOException {
    return Invocation.of("analyze", jar, "--no-cache", "--format", "json").json();
  }

  private static String explain(Path jar) {
    Invocation run = Invocation.of("explain", jar, "--no-cache", "--method", "Hostile#run");
    assertEquals(0, run.status(), run.err());
    return run.out();
  }

  private static JsonNode firstSiteOfRun(JsonNode report) {
    return StreamSupport.stream(report.get("sites").spliterator(), false)
        .filter(site -> site.get("class").asText().equals("Hostile"))
        .filter(site -> site.get("method").asText().equals("run"))
        .findFirst()
        .orElseThrow();
  }
}
