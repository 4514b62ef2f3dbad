package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.examples.JimpleOptimizer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the client in {@code examples}. */
class JimpleOptimizerTest {
  private static final String SOURCE =
      """
      class A {
        static Object kept;
        static int count;
        static int square(int i) { return i * i; }
        static int divide(int i) { return 1 / i; }
        static int next() { return count++; }
        static int calls(int i) {
          square(i);
          int unused = square(i + 1);
          divide(i);
          next();
          return square(i + 2);
        }
        static void locks(Object given) {
          Object own = new Object();
          synchronized (own) {
            synchronized (given) {
              count++;
            }
          }
        }
        static void shares() {
          Object shared = new Object();
          kept = shared;
          synchronized (shared) {
            count++;
          }
        }
        static int sum() {
          int[] pair = {1, 2};
          return pair[0] + pair[1];
        }
      }
      """;

  @Test
  void theOptimizerRemovesOnlyWhatIsNeedless(@TempDir Path temp) throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    PrintStream original = System.out;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    System.setOut(new PrintStream(bytes, true, StandardCharsets.UTF_8));
    try {
      JimpleOptimizer.main(new String[] {classes.toString()});
    } finally {
      System.setOut(original);
    }
    List<String> lines = bytes.toString(StandardCharsets.UTF_8).lines().map(String::strip).toList();

    assertEquals(
        List.of(
            "A#calls: removed a call of square",
            "A#calls: removed a call of square",
            "A#locks: java.lang.Object is stack; locked",
            "A#locks: removed a lock",
            "A#sum: int[] is scalar"),
        lines.stream().filter(line -> line.startsWith("A#")).sorted().toList());
    assertEquals(
        List.of("<init>", "divide", "next", "square"),
        matches(lines, "invoke .*: \\w+ ([\\w<>]+)\\("));
    assertEquals(List.of("enter", "exit", "exit"), matches(lines, "(enter|exit)monitor"));
  }

  private static List<String> matches(List<String> lines, String regex) {
    return lines.stream()
        .flatMap(line -> Pattern.compile(regex).matcher(line).results())
        .map(found -> found.group(1))
        .sorted()
        .toList();
  }
}
