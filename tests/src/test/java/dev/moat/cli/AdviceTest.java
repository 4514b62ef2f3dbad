package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.advice.Recordings;
import dev.moat.api.MethodId;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Advice and hot methods on the command line. */
class AdviceTest {
  private static final String SOURCE =
      """
      package a;
      public class B {
        static Object kept;
        static int hot(int at) {
          int[] primes = {2, 3, 5};
          // hot
          return primes[at];
        }
        static void cold(String[] words) {
          for (String word : words) kept = word.matches("[a-z]+");
          // cold
        }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;
  private static Path profile;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    profile = Recordings.profile(temp.resolve("run.json"), new MethodId("a.B", "hot", "(I)I"), 1);
  }

  private static Invocation moat(String command, Object... arguments) {
    return Invocation.of(
        Stream.concat(Stream.of(command, "--cache", temp.resolve("cache")), Stream.of(arguments))
            .toArray());
  }

  @Test
  void jsonHasTheHotSpots() throws IOException {
    JsonNode report = moat("analyze", classes, "--profile", profile, "--format", "json").json();
    assertEquals(
        """
        [{"class":"a.B","method":"hot","descriptor":"(I)I","offset":1,"file":"B.java","line":5,\
        "bytes":3200,"share":1.0,"via":null,"type":null,"advice":[{"kind":"constant","proven":true,\
        "text":"Fills the same int[] on every call, and only reads it. Keep it in a static final field.",\
        "conditions":[],"bytes":3200}]}]""",
        report.get("hotspots").toString());
    assertFalse(report.has("advice"));
  }

  @Test
  void textAndExplainGiveTheBytesAndTheProof() {
    for (Invocation run :
        List.of(
            moat("analyze", classes, "--profile", profile),
            moat("explain", classes, "--profile", profile, "--method", "a.B#hot"))) {
      assertTrue(run.out().contains("100.0%  B.hot (B.java:5)"), run.out());
      assertTrue(run.out().contains("Saves up to 3,200 bytes (100.0%). Proven safe."), run.out());
    }
  }

  @Test
  void aBaselineLetsNoNewAllocationIntoAHotMethod() throws IOException {
    Path baseline = temp.resolve("hot.baseline");
    moat("check", classes, "--profile", profile).assertRefused("--baseline");
    assertEquals(
        0,
        moat("check", classes, "--profile", profile, "--baseline", baseline, "--update-baseline")
            .status());

    String harmless =
        SOURCE
            .replace("// cold", "kept = new Object();")
            .replace("// hot", "\nif (at < 0) throw new IllegalStateException(\"at \" + at);");
    Path moved = Fixtures.compile(temp.resolve("harmless"), harmless);
    Invocation passed = moat("check", moved, "--profile", profile, "--baseline", baseline);
    assertEquals(0, passed.status(), passed.out());

    String worse = SOURCE.replace("// hot", "kept = new long[at]; kept = Integer.toHexString(at);");
    Invocation failed =
        moat("check", Fixtures.compile(temp.resolve("worse"), worse), "--baseline", baseline);
    assertEquals(1, failed.status());
    assertEquals(
        List.of(
            "B.hot is hot, and allocates long[] [hot-allocation]",
            "B.hot is hot, and calls Integer.toHexString, which may allocate [hot-allocation]"),
        failed
            .out()
            .lines()
            .filter(line -> line.contains(": error: "))
            .map(line -> line.replaceFirst(".*: error: ", ""))
            .toList());
  }

  @Test
  void loopsNeedNoProfile() throws IOException {
    JsonNode advice =
        moat("analyze", classes, "--with", "advice", "--format", "json").json().get("advice");
    assertEquals(List.of("regex"), advice.findValuesAsText("kind"));
    assertEquals(10, advice.get(0).get("line").asInt());
    for (Invocation run :
        List.of(
            moat("analyze", classes, "--with", "advice"),
            moat("explain", classes, "--method", "a.B#cold"))) {
      assertTrue(run.out().contains("regex: Compiles \"[a-z]+\" on every call."), run.out());
    }
  }
}
