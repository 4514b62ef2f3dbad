package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A class directory as Maven builds it for a multi-release jar. */
class CheckVersionsTest {
  private static final String QUIET = "class Hot { static Object kept; static void run() {} }";
  private static final String ALLOCATES = QUIET.replace("{} }", "{ kept = new int[1]; } }");

  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({"false, false, 0", "true, false, 1", "false, true, 1"})
  void everyVersionThatMayRunIsChecked(boolean base, boolean versioned, int status)
      throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), base ? ALLOCATES : QUIET);
    Fixtures.compile(
        classes.resolve("META-INF/versions/11"), "\n" + (versioned ? ALLOCATES : QUIET));
    Path rules = Files.writeString(temp.resolve("hot.rules"), "no-allocation Hot#run");
    Invocation check = Invocation.of("check", classes, "--rules", rules, "--no-cache");
    assertEquals(status, check.status(), check.out() + check.err());
  }
}
