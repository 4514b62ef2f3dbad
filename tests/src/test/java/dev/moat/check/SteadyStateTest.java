package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.Sets;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds steady-state rules against what the programs in {@code resources/steady} do in a run. */
class SteadyStateTest {
  private static final List<String> FOR_BOOK =
      List.of("agrona-1.23.1", "jctools-core-4.0.5", "HdrHistogram-2.2.2", "slf4j-api-2.0.16");
  private static final List<String> OTHERS =
      List.of(
          "log4j-api-2.24.3",
          "log4j-core-2.24.3",
          "disruptor-4.0.0",
          "caffeine-3.1.8",
          "fastutil-core-8.5.15");

  /** Known imprecision: they allocate nothing in the run, and fail. */
  private static final Set<String> FALSE_ALARMS =
      Set.of(
          "steady.Libraries#caffeineHit",
          "steady.Libraries#hdrRecorder",
          "steady.Libraries#hdrSingleWriter",
          "steady.Libraries#jctoolsMap");

  @TempDir static Path temp;

  private static WarmRun run;

  @BeforeAll
  static void compile() throws IOException {
    run =
        WarmRun.compile(
            temp,
            Stream.of("Rare.java", "Always.java", "Book.java")
                .map(WarmRun.SOURCES::resolve)
                .toList(),
            FOR_BOOK.stream().map(Fixtures::corpus).toList());
  }

  @ParameterizedTest
  @MethodSource("dev.moat.check.WarmRun#jdks")
  void exactlyWhatNeverAllocatesOnceWarmPasses(Path jdk) throws IOException, InterruptedException {
    Map<String, String> measured =
        run.measure(jdk, List.of("steady.Rare", "steady.Always", "steady.Book"));
    measured.forEach(
        (method, often) ->
            assertEquals(method.startsWith("steady.Always") ? "always" : "never", often, method));
    Set<String> free =
        Sets.filter(measured.keySet(), method -> !method.startsWith("steady.Always"));
    assertTrue(free.size() > 40 && measured.size() - free.size() > 40);
    assertEquals(
        Set.of(), Sets.symmetricDifference(free, run.passing(jdk, measured.keySet(), true)));
  }

  @Test
  void aStrictRuleExcusesNoneOfIt() throws IOException {
    Set<String> rare =
        Pattern.compile("public long (\\w+)")
            .matcher(Files.readString(WarmRun.SOURCES.resolve("Rare.java")))
            .results()
            .map(found -> "steady.Rare#" + found.group(1))
            .collect(Collectors.toSet());
    assertTrue(rare.size() > 20);
    assertEquals(Set.of(), run.passing(InterpretedRun.THIS_JDK, rare, false));
  }

  @ParameterizedTest
  @MethodSource("dev.moat.check.WarmRun#jdks")
  @EnabledIfSystemProperty(named = "moat.full", matches = "true")
  void callsIntoLibrariesPass(Path jdk, @TempDir Path other)
      throws IOException, InterruptedException {
    WarmRun calls =
        WarmRun.compile(
            other,
            Stream.of("Libraries.java", "MoreLibraries.java")
                .map(WarmRun.SOURCES::resolve)
                .toList(),
            Stream.concat(FOR_BOOK.stream(), OTHERS.stream()).map(Fixtures::corpus).toList());
    Map<String, String> measured =
        calls.measure(jdk, List.of("steady.Libraries", "steady.MoreLibraries"));
    measured.forEach((method, often) -> assertEquals("never", often, method));
    Set<String> passing = calls.passing(jdk, measured.keySet(), true);
    System.out.println(passing.size() + " of " + measured.size() + " calls pass on " + jdk);
    assertEquals(FALSE_ALARMS, Sets.difference(measured.keySet(), passing));
  }
}
