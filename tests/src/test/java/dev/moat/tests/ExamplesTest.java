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

/** Runs the clients in {@code examples}. */
class ExamplesTest {
  @TempDir static Path temp;
  private static String classes;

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
