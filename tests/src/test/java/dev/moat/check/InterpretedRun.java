package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs a program under {@code -Xint}, where no compiler takes an allocation away. */
final class InterpretedRun {
  static final Path THIS_JDK = Path.of(System.getProperty("java.home"));

  private InterpretedRun() {}

  static Optional<Path> jdk25() throws IOException {
    List<Path> homes = new ArrayList<>(Fixtures.otherJdks());
    homes.add(THIS_JDK);
    for (Path home : homes) {
      if (Files.readString(home.resolve("release")).contains("JAVA_VERSION=\"25")) {
        return Optional.of(home);
      }
    }
    return Optional.empty();
  }

  /** The lines that it prints. */
  static List<String> of(Path jdk, Path classes, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                jdk.resolve("bin/java").toString(),
                "-Xint",
                "-Xmx256m",
                "-cp",
                classes.toString()));
    command.addAll(arguments);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output.lines().toList();
  }
}
