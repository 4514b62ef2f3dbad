package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Asks a real bash what it would offer. The bash of macOS is too old to complete file names. */
@EnabledOnOs(OS.LINUX)
class CompletionTest {
  private static final String PRESS_TAB =
      """
      source ./moat.bash
      COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
      COMP_POINT=${#COMP_LINE}
      registered=$(complete -p moat)
      registered=${registered#*-F }
      "${registered%% *}"
      printf '%s\\n' "${COMPREPLY[@]}"
      """;

  @TempDir static Path directory;

  @BeforeAll
  static void writeTheScript() throws Exception {
    assertEquals(0, Invocation.of("completion", "-o", directory.resolve("moat.bash")).status());
    Files.createFile(directory.resolve("natives.model"));
  }

  @ParameterizedTest
  @CsvSource({
    "moat ana, analyze",
    "moat cache pr, prune",
    "moat analyze nat, natives.model",
    "moat analyze app.jar --no-cache nat, natives.model",
    "moat explain --classpath nat, natives.model",
    "moat analyze app.jar --wor, --world",
    "moat analyze app.jar --world c, closed",
    "moat analyze --format js, json",
    "moat optimize --models nat, natives.model"
  })
  void bashCompletes(String typed, String offered) throws Exception {
    List<String> command = new ArrayList<>(List.of("bash", "-c", PRESS_TAB, "bash"));
    command.addAll(List.of(typed.split(" ", -1)));
    assertEquals(List.of(offered), Shell.run(directory, Map.of(), command).out());
  }

  @Test
  void standardOutputGetsTheSameScript() throws Exception {
    assertEquals(
        Files.readString(directory.resolve("moat.bash")), Invocation.of("completion").out());
  }
}
