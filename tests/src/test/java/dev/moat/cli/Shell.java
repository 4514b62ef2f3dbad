package dev.moat.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What a script printed. */
record Shell(int status, List<String> out, String err) {
  /** Runs a command in a directory, with no variables but these and {@code PATH}. */
  static Shell run(Path directory, Map<String, String> variables, List<String> command)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(directory, "out", null);
    Path err = Files.createTempFile(directory, "err", null);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().putAll(variables);
    int status = builder.start().waitFor();
    return new Shell(status, Files.readAllLines(out), Files.readString(err));
  }
}
