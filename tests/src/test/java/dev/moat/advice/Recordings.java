package dev.moat.advice;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.MethodId;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes profiles. */
public final class Recordings {
  private Recordings() {}

  /** Writes a profile as the verifier does, with all bytes at one instruction. */
  public static Path profile(Path file, MethodId method, int offset) throws IOException {
    return Files.writeString(
        file,
        """
        {"profile": 1, "contradictions": [], "suspects": [], "skipped": [], "tallies": [], "captures": [],
         "sites": [{"class": "%s", "method": "%s", "descriptor": "%s", "offset": %d,
                    "objects": 100, "bytes": 3200, "samples": 1, "escaped": false}]}
        """
            .formatted(method.className(), method.name(), method.descriptor(), offset));
  }

  /** Runs a program in a JVM of its own. */
  static void java(Path classPath, String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-cp", classPath.toString()));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
  }
}
