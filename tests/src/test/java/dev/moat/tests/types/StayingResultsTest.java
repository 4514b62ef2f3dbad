package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodReport;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A call's result may stay in the frame where the call has no capture. */
class StayingResultsTest {
  @TempDir Path temp;

  @Test
  void onlyANewResultThatNobodyKeepsStays() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            public class Cursor {
              static Object kept;
              public Runnable listener;
              final int[] at() { listener.run(); return new int[2]; }
              final int[] remembered() { int[] at = at(); kept = at; return at; }
              final int[] either(int[] given) { return given != null ? given : at(); }
              int unpacks() { return at()[0]; }
              int[] returns() { return at(); }
              int isKeptBelow() { return remembered()[0]; }
              int mayBeOld(int[] given) { return either(given)[0]; }
            }
            """);
    List<MethodReport> methods = Fixtures.report(Fixtures.cold(classes)).methods();
    assertEquals(
        List.of("unpacks"),
        methods.stream()
            .flatMap(method -> method.stayingResults().stream())
            .map(call -> call.method().name())
            .toList());
    assertTrue(methods.stream().allMatch(method -> method.captures().isEmpty()));
  }
}
