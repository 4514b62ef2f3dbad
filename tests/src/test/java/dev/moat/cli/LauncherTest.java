package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The archive's launcher, with a {@code java} that prints its arguments. CI runs the real one. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  private static final String SHARED = "-XX:SharedArchiveFile=";
  private static final String JAVA =
      """
      #!/bin/sh
      for word; do
        case $word in -XX:ArchiveClassesAtExit=*)
          echo trial >>"$JAVA_HOME/trials"
          echo classes >"${word#*=}"
          exit "${TRIAL_STATUS:-0}"
        esac
      done
      printf '%s\\n' "$@"
      exit "${STATUS:-0}"
      """;

  private final Map<String, String> variables = new HashMap<>();
  private Path root;
  private Path home;
  private Path launcher;

  @BeforeEach
  void install(@TempDir Path temporary) throws IOException {
    root = temporary.toRealPath();
    home = root.resolve("moat [1] home");
    launcher = home.resolve("bin/moat");
    write(launcher, Files.readString(Path.of("../distribution/src/main/bin/moat")));
    write(
        home.resolve("conf/jvm.options"),
        "# always -Dcomment\r\n\r\nalways -Da -Dstar=*\r\nown-gc -Dgc\n"
            + "given-heap -Dgiven\ndefault-heap -Ddefault");
    write(home.resolve("moat.jar"), "main");
    write(home.resolve("lib/moat-api.jar"), "first");
    write(root.resolve("a jdk/bin/java"), JAVA);
    variables.put("JAVA_HOME", root.resolve("a jdk").toString());
    variables.put("XDG_CACHE_HOME", root.resolve("a cache").toString());
  }

  @Test
  void argumentsAndStatusPassThroughLinks() throws Exception {
    Files.createSymbolicLink(root.resolve("tools"), home.resolve("bin"));
    launcher = Files.createSymbolicLink(root.resolve("link"), Path.of("tools/moat"));
    variables.put("STATUS", "1");
    Shell run = run("a b", "", "*", "B$C");
    assertEquals(1, run.status(), run.err());
    assertEquals(
        List.of("-jar", home.resolve("moat.jar").toString(), "a b", "", "*", "B$C"),
        run.out().subList(run.out().indexOf("-jar"), run.out().size()));
  }

  @ParameterizedTest
  @CsvSource({
    "JAVA_OPTS, -Dx=*, -Da -Dstar=* -Dgc -Ddefault -Dx=*",
    "JAVA_OPTS, -Xmx1g, -Da -Dstar=* -Dgc -Dgiven -Xmx1g",
    "JAVA_OPTS, -Xmx1g -XX:+UseG1GC, -Da -Dstar=* -Xmx1g -XX:+UseG1GC",
    "JAVA_TOOL_OPTIONS, -XX:+UseZGC, -Da -Dstar=*"
  })
  void theOptionsSuitThoseOfTheUser(String variable, String given, String expected)
      throws Exception {
    variables.put("MOAT_CLASS_DATA", "");
    variables.put(variable, given);
    List<String> words = run().out();
    assertEquals(expected, String.join(" ", words.subList(0, words.indexOf("-jar"))));
  }

  @ParameterizedTest
  @CsvSource({
    "analyze, 7, true",
    "analyze, 8, false",
    "check, 64, false",
    "explain, 64, true",
    "--version, 64, true",
    "serve, 2, false",
    "lsp, 2, false",
    "batch, 2, false"
  })
  void theCompilerSuitsTheCommandAndTheMachine(String command, int processors, boolean quickOnly)
      throws Exception {
    write(
        home.resolve("conf/jvm.options"),
        Files.readString(Path.of("../distribution/src/main/conf/jvm.options")));
    variables.put("MOAT_CLASS_DATA", "");
    variables.put("JAVA_OPTS", "-XX:ActiveProcessorCount=" + processors);

    assertEquals(quickOnly, run(command).out().contains("-XX:TieredStopAtLevel=1"));
  }

  @Test
  void theMachineIsAskedForItsProcessors() throws Exception {
    write(home.resolve("conf/jvm.options"), "always -Da\nshort-run -Dshort");
    write(root.resolve("small/nproc"), "#!/bin/sh\necho 2");
    variables.put("PATH", root.resolve("small") + ":" + System.getenv("PATH"));

    assertTrue(run("analyze").out().contains("-Dshort"));
  }

  @Test
  void theClassDataIsMadeOnce() throws Exception {
    Path archive = archive().orElseThrow();
    assertEquals(archive, archive().orElseThrow());
    assertEquals(1, trials());
    try (Stream<Path> files = Files.list(root.resolve("a cache/moat"))) {
      assertEquals(List.of(archive), files.toList());
    }
  }

  @Test
  void anotherBuildOfTheSameSizeAndTimeGetsItsOwnClassData() throws Exception {
    Path before = archive().orElseThrow();
    Path jar = home.resolve("lib/moat-api.jar");
    FileTime time = Files.getLastModifiedTime(jar);
    Files.setLastModifiedTime(Files.writeString(jar, "other"), time);
    assertNotEquals(before, archive().orElseThrow());
  }

  @Test
  void aFailedTrialIsNeitherUsedNorRepeatedAtOnce() throws Exception {
    variables.put("TRIAL_STATUS", "1");
    assertEquals(Optional.empty(), archive());
    variables.remove("TRIAL_STATUS");
    assertEquals(Optional.empty(), archive());
    assertEquals(1, trials());
    try (Stream<Path> files = Files.list(root.resolve("a cache/moat"))) {
      Files.setLastModifiedTime(files.findAny().orElseThrow(), FileTime.fromMillis(0));
    }
    assertTrue(archive().isPresent());
  }

  @Test
  void itRunsWithNowhereToWrite() throws Exception {
    variables.put("XDG_CACHE_HOME", home.resolve("moat.jar").toString());
    assertEquals(Optional.empty(), archive());
    variables.remove("XDG_CACHE_HOME");
    assertEquals(Optional.empty(), archive());
    assertFalse(Files.exists(root.resolve("a jdk/trials")));
  }

  @Test
  void aMissingPartIsNamed() throws Exception {
    Files.delete(home.resolve("moat.jar"));
    assertFails(home.resolve("moat.jar"));
    variables.put("JAVA_HOME", home.toString());
    assertFails(home.resolve("bin/java"));
  }

  private void assertFails(Path named) throws Exception {
    Shell run = run();
    assertEquals(3, run.status());
    assertTrue(run.err().contains(named.toString()), run.err());
  }

  private Optional<Path> archive() throws Exception {
    Shell run = run();
    assertEquals(0, run.status());
    assertEquals("", run.err());
    return run.out().stream()
        .filter(word -> word.startsWith(SHARED))
        .map(word -> Path.of(word.substring(SHARED.length())))
        .findAny();
  }

  private int trials() throws IOException {
    return Files.readAllLines(root.resolve("a jdk/trials")).size();
  }

  private Shell run(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(arguments));
    return Shell.run(root, variables, command);
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertTrue(Files.writeString(file, text).toFile().setExecutable(true));
  }
}
