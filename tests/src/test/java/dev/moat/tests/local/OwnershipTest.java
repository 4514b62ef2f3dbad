package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Counting;
import dev.moat.api.Effect;
import dev.moat.api.Finding;
import dev.moat.api.Handover;
import dev.moat.api.MethodFacts;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Passing;
import dev.moat.api.ResultOwnership;
import dev.moat.api.State;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;

/** Signatures, arguments and findings, each beside its twin. */
class OwnershipTest {
  private static final String SOURCE =
      """
      import java.util.Arrays;
      import java.util.concurrent.ExecutorService;
      class A {
        static Object kept;
        static int[] table;
        Object part;
        static Object fresh() { return new A(); }
        static Object alias(Object a, Object b) { return kept == null ? b : new A(); }
        static Object view(A a) { return a.part; }
        static Object shared() { return kept; }
        static Object published() { return kept = new A(); }
        static void read(A a) { kept = a.part == null ? null : "full"; }
        static void keep(Object a) { kept = a; }
        static void keepSecond(Object a, Object b) { kept = b; }
        static void keepPart(Object a, A b) { kept = b.part; }
        static void calls(A given, A other, A third) {
          A a = new A();
          read(a); //borrow
          keep(a); //used later
          read(a);
          keep(new A()); //move
          keep(given); //parameter
          A b = new A();
          keepSecond(b, b); //twice
          A c = new A();
          A d = new A();
          keepSecond(c, d); //apart
          A holder = new A();
          holder.part = c;
          keepPart(c, holder); //held
          keepSecond(third, other); //parameters
          A either = given;
          if (kept == null) {
            either = other;
          }
          keepSecond(either, other); //merged
        }
        static void submits(ExecutorService pool) {
          int[] counts = new int[1];
          pool.submit(() -> counts[0]++); //task
        }
        final Object fixed = new Object();
        Object readsFinal() { return fixed; }
        static Object readsOut() { return System.out; }
        static Object weak() { return new java.lang.ref.WeakReference<>(new A()); }
        static void usesAfter(A given, boolean flag) {
          A copy = given;
          keep(given);
          if (flag) {
            read(copy); //late
          }
        }
        static void givesEachTurn() {
          for (int i = 0; i < 3; i++) {
            A a = new A();
            read(a);
            keep(a);
          }
        }
        static int forgets(boolean flag) {
          Door door = new Door();
          if (flag) {
            door.close();
            return 0;
          }
          door.knock();
          return 1; //earliest
        }
        static void closes() { try (Door door = new Door()) { door.knock(); } }
        static void shut(Door door, int n) { if (n > 0) shut(door, n - 1); else door.close(); }
        static void closesInACallee(int n) { shut(new Door(), n); }
        static Door handsOn() { return new Door(); }
        static void forgetsAResult() { handsOn().knock(); }
        static int readsCopy(int[] given) { int[] copy = given.clone(); return copy[0] + copy.length; }
        static int readsRange(int[] given) { return Arrays.copyOfRange(given, 1, 3)[0]; }
        static int readsLonger() { int[] small = new int[1]; return Arrays.copyOf(small, 3)[2] + small[0]; }
        static boolean comparesCopy() { int[] own = new int[2]; return own.clone() == own; }
        static int hashesOriginal() { int[] own = new int[2]; int hash = own.hashCode(); table = own.clone(); return hash; }
        static int writesCopy(int[] given) { int[] copy = given.clone(); copy[0]++; return copy[0]; }
        static int writesOriginal(int[] given) { int[] copy = given.clone(); table[0]++; return copy[0]; }
        static void movesCopy(int n) { int[] digits = new int[n]; table = Arrays.copyOf(digits, digits.length); }
        static void growsCopy(int n) { int[] digits = new int[n]; table = Arrays.copyOf(digits, n + 1); }
        static int keepsOriginal() { int[] digits = new int[3]; table = digits.clone(); return digits[0]; }
      }
      final class Door implements AutoCloseable {
        boolean open = true;
        void knock() { open = true; }
        public void close() { open = false; }
      }
      """;

  @TempDir static Path temp;
  private static Sample sample;

  @BeforeAll
  static void open() throws IOException {
    sample = new Sample(temp, SOURCE);
  }

  @AfterAll
  static void close() {
    sample.close();
  }

  @ParameterizedTest
  @CsvSource({
    "fresh, FRESH, ''",
    "alias, ALIAS, p1",
    "view, VIEW, p0",
    "shared, SHARED, ''",
    "published, SHARED, ''"
  })
  void results(String method, ResultOwnership.Kind kind, String of) {
    assertEquals(
        new ResultOwnership(kind, of.isEmpty() ? List.of() : List.of(of)),
        sample.moat.summary(sample.method(method)).result());
  }

  @Test
  void aParameterThatIsOnlyLentOnIsArgEscape() {
    assertEquals(State.NO_ESCAPE, sample.moat.summary(sample.method("read")).param("p0").state());
    ParameterEscape door = sample.moat.summary(sample.method("shut")).param("p0");
    assertEquals(State.ARG_ESCAPE, door.state());
    assertEquals(Set.of(Effect.MUTATED), door.effects());
  }

  @ParameterizedTest
  @CsvSource({
    "borrow, BORROW",
    "used later, SHARE",
    "move, MOVE",
    "parameter, SHARE",
    "twice, SHARE SHARE",
    "apart, BORROW MOVE",
    "held, SHARE BORROW",
    "parameters, SHARE SHARE",
    "merged, SHARE SHARE"
  })
  void arguments(String line, String expected) {
    Body body = sample.body("calls");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    Stmt call =
        sample.statements(body, line).stream()
            .filter(statement -> statement.toString().startsWith("staticinvoke"))
            .findFirst()
            .orElseThrow();
    assertEquals(
        expected,
        facts.arguments(call).values().stream()
            .map(Passing::name)
            .collect(Collectors.joining(" ")));
  }

  @ParameterizedTest
  @CsvSource({
    "weak, ''",
    "usesAfter, use-after-move",
    "givesEachTurn, ''",
    "forgets, not-closed",
    "closes, ''",
    "closesInACallee, ''",
    "handsOn, ''",
    "forgetsAResult, not-closed",
    "readsCopy, copy-could-be-view",
    "readsRange, copy-could-be-view",
    "writesCopy, ''",
    "comparesCopy, ''",
    "hashesOriginal, ''",
    "readsLonger, ''",
    "writesOriginal, ''",
    "movesCopy, copy-could-be-move",
    "growsCopy, ''",
    "keepsOriginal, ''"
  })
  void findings(String method, String expected) {
    List<Handover> handovers = List.of(new Handover(sample.method("keep"), "p0"));
    for (MethodFacts<?, ?> facts :
        List.of(
            sample.moat.refine(sample.method(method)), sample.moat.refine(sample.body(method)))) {
      assertEquals(
          expected,
          facts.findings(handovers).stream()
              .map(finding -> finding.kind().label())
              .collect(Collectors.joining(" ")));
    }
  }

  @ParameterizedTest
  @CsvSource({"readsFinal, FINAL_FIELD", "view, MAY_BE_SHARED", "readsOut, MAY_BE_SHARED"})
  void onlyAFieldThatNeverChangesSparesARetain(String method, Counting.Reason reason) {
    assertEquals(reason, sample.moat.refine(sample.method(method)).countingPlan().get(0).reason());
  }

  @Test
  void aFindingLeadsToItsLine() {
    List<Handover> handovers = List.of(new Handover(sample.method("keep"), "p0"));
    assertEquals(
        "late",
        sample.mark(
            sample.moat.refine(sample.body("usesAfter")).findings(handovers).get(0).statement()));
    assertEquals(
        List.of("earliest"),
        sample.marks(
            sample.moat.refine(sample.body("forgets")).findings(List.of()).get(0).remedies()));
    Finding<Integer> crossing =
        sample.moat.refine(sample.method("submits")).findings(List.of()).stream()
            .filter(finding -> finding.message().startsWith("int[]"))
            .findFirst()
            .orElseThrow();
    assertEquals(Finding.Kind.CROSSES_THREADS, crossing.kind());
    assertEquals("task", sample.mark(crossing.trace().get(1).position().line()));
  }
}
