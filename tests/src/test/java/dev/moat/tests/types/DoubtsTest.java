package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.MissedCapture;
import dev.moat.api.Moat;
import dev.moat.api.Trace;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every doubt names its cause and its remedy, and so does a call without a capture. */
class DoubtsTest {
  private static final String USER =
      """
      package p;
      public class User {
        public static class Open { public void take(Object o) {} public Box box() { return null; } }
        static final class Box { Object item; Box next; }
        static final class Heir extends q.Gone {}
        static final Box BOX = new Box();
        static Object kept;
        static Open open;
        static Wide wide;
        static Box box() { return BOX.next; }
        static void put(Box box, Object item) { box.item = item; }
        static native void outside(Object o);

        static void missing() { q.Gone.take(new int[1]); }
        static void inherited() { Heir.take(new int[1]); }
        static void overridden() { open.take(new int[1]); }
        static void many() { wide.take(new int[1]); }
        static void natively() { outside(new int[1]); }
        static void intoStatic() { BOX.item = new int[1]; }
        static void throughCallee() { put(java.util.Objects.requireNonNull(BOX), new int[1]); }
        static void intoResult() { box().item = new int[1]; }
        static void intoUnknown() { open.box().item = new int[1]; }

        static int[] make() { return new int[1]; }
        static void keepOne() { kept = make(); }
        static int[] twice() { keepOne(); return make(); }
        static int[] noisy() { q.Gone.take(null); return make(); }
        static int[] deep() { Chain.m0(); return make(); }
        static void captured() { make()[0]++; }
        static void leaves() { kept = make(); }
        static void twin() { twice()[0]++; }
        static void unknown() { noisy()[0]++; }
        static void bounded() { deep()[0]++; }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;
  private static Moat moat;

  @BeforeAll
  static void open() throws IOException {
    classes =
        Fixtures.compile(
            temp,
            USER,
            "package q; public class Gone { public static void take(Object o) {} }",
            "package p; enum Wide { %s; abstract void take(Object o); }"
                .formatted(repeat(201, "W%d { void take(Object o) {} },")),
            "package p; class Chain { %s static void m301() {} }"
                .formatted(repeat(301, "static void m%d() { m%d(); }")));
    Files.delete(classes.resolve("q/Gone.class"));
    moat = Fixtures.cold(classes).open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          missing | the class q.Gone is missing (add it to --classpath)
          inherited | the class q.Gone is missing (add it to --classpath)
          overridden | unseen code may override (make it or p.User$Open final, or use --world closed)
          many | whose receiver may be any of 201 classes
          natively | native code (describe it with --models)
          intoStatic | already shared: it comes from the static field User.BOX
          throughCallee | already shared: it comes from the static field User.BOX
          intoResult | it comes from the result of User.box, and so from the static field User.BOX
          intoUnknown | it comes from the result of User$Open.box, which unseen code may override
          """)
  void aTraceEndsWithTheCause(String method, String words) {
    String last = lastStep(moat, method);
    assertTrue(last.contains(words), last);
  }

  @Test
  void theTraceOfAnAllocationSearchNamesTheCauseToo(@TempDir Path other) throws IOException {
    Fixtures.compile(
        other, "package p; public class User { public void hook() {} void run() { hook(); } }");
    try (Moat open = Fixtures.cold(other).open()) {
      String steps = open.allocations(id -> false, id -> false).under(id("run")).toString();
      assertTrue(steps.contains("calls p.User#hook, which unseen code may override"), steps);
    }
  }

  @Test
  void aReopenedWorldNamesTheClassThatReopensIt() {
    try (Moat closed = Fixtures.cold(classes).world(World.CLOSED).open()) {
      String last = lastStep(closed, "overridden");
      assertTrue(last.contains("the closed world is reopened: q.Gone is a missing"), last);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          leaves | it leaves this frame by static
          twin | another object from the same instruction gets away
          unknown | User.noisy runs Gone.take, which is unknown code, since the class q.Gone is missing
          bounded | more than 300 methods run under the call
          """)
  void aCallWithoutACaptureSaysWhy(String method, String words) {
    List<MissedCapture> missed = moat.missedCaptures(id(method));
    assertEquals(List.of(), moat.analyze(id(method)).captures());
    assertEquals(List.of("int[]"), missed.stream().map(MissedCapture::type).toList());
    assertTrue(missed.get(0).reason().contains(words), missed.get(0).reason());
  }

  @Test
  void aCaptureIsNotMissed() {
    assertEquals(1, moat.analyze(id("captured")).captures().size());
    assertEquals(List.of(), moat.missedCaptures(id("captured")));
  }

  private static String lastStep(Moat program, String method) {
    List<Trace.Step> steps =
        program.explain(program.analyze(id(method)).sites().get(0)).get(0).steps();
    return steps.get(steps.size() - 1).text();
  }

  private static MethodId id(String method) {
    return new MethodId("p.User", method, "()V");
  }

  private static String repeat(int count, String format) {
    return IntStream.range(0, count)
        .mapToObj(i -> format.formatted(i, i + 1))
        .collect(Collectors.joining());
  }
}
