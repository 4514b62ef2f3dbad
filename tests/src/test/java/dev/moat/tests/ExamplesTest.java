package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.examples.InlineAndAsk;
import dev.moat.examples.OwnershipSignatures;
import dev.moat.examples.StackCandidates;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the clients in {@code examples}. */
class ExamplesTest {
  @TempDir static Path temp;
  private static String classes;
  private static String guarded;

  @BeforeAll
  static void compile() throws IOException {
    classes =
        Fixtures.compile(
                temp.resolve("classes"),
                """
        class Cell {
          Object value;
          static Cell of(Object value) { Cell cell = new Cell(); cell.value = value; return cell; }
          static boolean isEmpty(Object value) { Cell cell = of(value); return cell.value == null; }
          static int sum() { int[] pair = {1, 2}; return pair[0] + pair[1]; }
          Object get() { return value; }
        }
        """)
            .toString();
    guarded =
        Fixtures.compile(
                temp.resolve("guarded"),
                """
        class Guarded {
          static Object sink;
          static int parse(String s) { return Integer.parseInt(s); }
          static int run(String s) {
            int[] box = new int[1];
            try { return parse(s); } catch (NumberFormatException e) { sink = box; return 0; }
          }
          static int parseOrKeep(String s, Object o) {
            try { return Integer.parseInt(s); } catch (NumberFormatException e) { sink = o; return 0; }
          }
          static int own(String s) { return parseOrKeep(s, new int[1]); }
          static int past(String s) {
            long[] box = new long[1];
            try { return parseOrKeep(s, null); } catch (Error e) { sink = box; return 0; }
          }
          static int orZero(String s) {
            int[] cell = new int[1];
            try { cell[0] = Integer.parseInt(s); } catch (NumberFormatException e) { return 0; }
            return cell[0];
          }
          static int twice(String s) { return orZero(s) + orZero(s); }
        }
        """)
            .toString();
  }

  @Test
  void stackCandidates() {
    assertEquals(
        List.of("Cell#sum()I: int[] scalar"),
        output(() -> StackCandidates.main(new String[] {classes})));
  }

  @Test
  void inlineAndAsk() {
    assertEquals(
        List.of("before:", "after:", "  Cell scalar"),
        output(() -> InlineAndAsk.main(new String[] {classes, "Cell", "isEmpty"})));
  }

  @ParameterizedTest
  @CsvSource({
    "run, int[] heap",
    "own, int[] heap",
    "past, long[] heap",
    "twice, int[] scalar;int[] scalar"
  })
  void inlineAndAskKeepsExceptionEdges(String method, String expected) {
    List<String> lines = output(() -> InlineAndAsk.main(new String[] {guarded, "Guarded", method}));
    assertEquals(
        List.of(expected.split(";")),
        lines.stream().skip(lines.indexOf("after:") + 1L).map(String::strip).toList());
  }

  @Test
  void ownershipSignatures() {
    assertEquals(
        List.of(
            "Cell#<init>(borrowed this)",
            "Cell#get(borrowed this) -> view [this]",
            "Cell#isEmpty(borrowed p0)",
            "Cell#of(owned p0) -> fresh",
            "Cell#sum()"),
        output(() -> OwnershipSignatures.main(new String[] {classes})).subList(0, 5));
  }

  private static List<String> output(Runnable example) {
    PrintStream original = System.out;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    System.setOut(new PrintStream(bytes, true, StandardCharsets.UTF_8));
    try {
      example.run();
    } finally {
      System.setOut(original);
    }
    return bytes.toString(StandardCharsets.UTF_8).lines().toList();
  }
}
