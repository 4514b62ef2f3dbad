package dev.moat.check;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.io.Resources;
import dev.moat.api.Moat;
import dev.moat.check.rules.Rules;
import dev.moat.check.rules.WordLine;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds what the check believes of the JDK against runs on this JDK and those beside it. */
class JdkRulesTest {
  private static final Path PROBES = Path.of("src/test/resources/probes");
  private static final String ALLOCATING = "java.lang.Object#toString()Ljava/lang/String;";
  private static final String UNPROBED = "java.lang.System#gc()V";

  @TempDir Path temp;

  @Test
  void everyLineHasAProbeThatAllocatesNothing() throws IOException, InterruptedException {
    String text =
        Resources.toString(
            requireNonNull(Rules.class.getResource("jdk.rules")), StandardCharsets.UTF_8);
    List<String> targets =
        WordLine.in("jdk.rules", text).stream().map(line -> line.words().get(1)).toList();
    targets.forEach(target -> assertTrue(target.matches("[^*]+#\\w+\\(.*\\).+"), target));
    List<String> arguments = new ArrayList<>();
    Stream.of("java.lang", "java.lang.ref", "java.util.zip", "jdk.internal.misc")
        .forEach(name -> arguments.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
    arguments.addAll(List.of("Probes", ALLOCATING, UNPROBED));
    arguments.addAll(targets);
    Path classes = Fixtures.compileFiles(temp, List.of(PROBES.resolve("Probes.java")));
    List<Path> jdks = new ArrayList<>(List.of(InterpretedRun.THIS_JDK));
    InterpretedRun.jdk25().ifPresent(jdks::add);
    Set<String> neverRun = new TreeSet<>(targets);
    for (Path jdk : jdks) {
      List<String> lines = InterpretedRun.of(jdk, classes, arguments);
      assertEquals(
          List.of(ALLOCATING + " allocates", UNPROBED + " unprobed"),
          lines.stream().filter(line -> !line.matches(".* (free|absent)")).toList(),
          jdk.toString());
      neverRun.removeIf(target -> lines.contains(target + " free"));
    }
    assumeTrue(Runtime.version().feature() == 17 && jdks.size() > 1, "needs JDK 17 and 25");
    assertEquals(Set.of(), neverRun);
  }

  @Test
  void exactlyTheHandlesAndSwitchesThatAllocateFail() throws IOException, InterruptedException {
    assumeTrue(InterpretedRun.jdk25().isPresent(), "needs JDK 25");
    Path jdk = InterpretedRun.jdk25().orElseThrow();
    Path classes = temp.resolve("classes");
    Process javac =
        new ProcessBuilder(
                jdk.resolve("bin/javac").toString(),
                "--release",
                "25",
                "--enable-preview",
                "-d",
                classes.toString(),
                PROBES.resolve("Linked.java").toString())
            .redirectErrorStream(true)
            .start();
    String messages = new String(javac.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, javac.waitFor(), messages);
    List<String> allocating =
        InterpretedRun.of(jdk, classes, List.of("--enable-preview", "Linked"));
    assertEquals(
        List.of("hotAddress", "hotBoxedElement", "hotIntPattern", "hotLongLabel", "hotLongSwitch"),
        allocating);
    Path rules = Files.writeString(temp.resolve("hot.rules"), "no-allocation Linked#hot*");
    try (Moat moat = Fixtures.cold(classes).jdk(jdk).open()) {
      assertEquals(
          allocating,
          new Check(List.of(rules), false)
              .run(moat, null).violations().stream()
                  .map(violation -> violation.method().name())
                  .distinct()
                  .sorted()
                  .toList());
    }
  }
}
