package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which sites under a boundary method outlive its call. */
class RequestScopeTest {
  private static final String SOURCE =
      """
      class A {
        static Object kept;
        Object part;
        int count;
        static A parse() {
          A a = new A(); //parsed
          a.part = new int[1]; //part
          return a;
        }
        static A twoFates() {
          return new A(); //twice
        }
        static A counter() {
          return new A(); //dropped
        }
        static A cached() {
          return new A(); //cached
        }
        static int work() {
          kept = cached();
          kept = twoFates();
          return counter().count + twoFates().count;
        }
        static void fill(A response) {
          response.part = new long[1]; //response
        }
        static Object handle(A response) {
          A request = parse();
          int[] scratch = new int[work()]; //scratch
          fill(response);
          return request.part;
        }
        static int callsBack(Runnable callback) {
          callback.run();
          int[] scratch = new int[1]; //scratch
          return counter().count + scratch[0];
        }
      }
      """;

  @TempDir Path temp;

  @Test
  void aSiteStaysOnlyIfEveryObjectOfItDoes() throws IOException {
    try (Sample sample = new Sample(temp, SOURCE)) {
      assertEquals(
          Map.of(
              "parsed",
              "stays",
              "scratch",
              "stays",
              "dropped",
              "stays",
              "part",
              "outlives",
              "twice",
              "outlives",
              "cached",
              "outlives",
              "response",
              "outlives"),
          outcomes(sample, "handle"));
      assertEquals(
          Map.of("scratch", "stays", "dropped", "stays-in-known-code"),
          outcomes(sample, "callsBack"));
    }
  }

  private static Map<String, String> outcomes(Sample sample, String boundary) {
    return sample.moat.requestScope(sample.method(boundary)).sites().stream()
        .collect(
            Collectors.toMap(
                site -> sample.mark(site.verdict().position().line()),
                site -> site.outcome().label()));
  }
}
