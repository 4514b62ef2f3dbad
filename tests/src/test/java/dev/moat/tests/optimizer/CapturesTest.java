package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** With a profile, the captures of a call say for which allocations it is worth inlining. */
class CapturesTest {
  @TestFactory
  Stream<DynamicTest> twins(@TempDir Path directory) throws IOException {
    return Twins.of("captures.Captures", directory)
        .tests(Map.of("gone", "scalar", "pooled", "pool", "kept", "!pool"));
  }

  @Test
  void anObjectThatIsNotCapturedIsNotTried(@TempDir Path directory) throws IOException {
    assertFalse(
        Twins.of("captures.Captures", directory).optimized().log("keptInAField").contains("upTo"));
  }
}
