package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Capture;
import dev.moat.api.Lifetime;
import dev.moat.api.Loop;
import dev.moat.api.MethodFacts;
import dev.moat.api.Scope;
import dev.moat.api.StoredValue;
import dev.moat.api.Strategy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.interceptors.StaticSingleAssignmentFormer;

/** Lifetimes, arenas and facts about values, asked by offset and of a client's own bodies. */
class MethodFactsTest {
  private static final String SOURCE =
      """
      class A {
        static Object kept;
        static int total;
        Object part;
        int count;
        A next;
        static void idle() {}
        static int shortLife() {
          A a = new A();
          int count = a.count;
          idle(); //after
          return count;
        }
        static Object rarely(int mode) {
          A a = new A();
          if (mode == 1) {
            kept = a; //published
            kept = a; //again
          }
          if (mode == 2) {
            return a; //returned
          }
          if (mode == 3) {
            throw new Failure(a); //thrown
          }
          return null; //dropped
        }
        static void always() {
          kept = new A();
        }
        static int arenas(int n) {
          int[] first = new int[n]; //first
          int[] second = new int[n]; //second
          int sum = 0;
          for (int i = 0; i < n; i++) {
            int[] turn = new int[n]; //turn
            sum += turn[i] + first[i] + second[i];
          }
          int[] later = new int[n]; //later
          return sum + later[0];
        }
        static void values(A given, A other, boolean flag) {
          A a = new A();
          A b = new A();
          idle(); //alone
          A either = flag ? a : b;
          A copy = either;
          idle(); //merged
          a.part = new StringBuilder();
          a.part = given; //stored
          b.part = new int[1];
          a.count = 7; //counted
          Object part = a.part; //part
          Object array = b.part; //array
          int count = a.count; //count
          either.part = null;
          part = a.part; //blurred
          kept = b;
          idle(); //out
          kept = copy;
        }
        static int turns() {
          A previous = null;
          A current = null;
          for (int i = 0; i < 3; i++) {
            previous = current;
            current = new A();
            idle(); //turn
          }
          return previous.count + current.count;
        }
        static void folded() {
          int mode = 1;
          A a = new A();
          if (mode + 1 != 2) {
            kept = a; //dead
          }
        }
        static void arrays(int n) {
          Object ints = new int[1];
          Object names = new String[1][];
          if (ints instanceof int[] && names instanceof String[][]) {
            kept = new A();
          }
          if (ints instanceof long[]) {
            kept = new A();
          }
          int[][] matrix = new int[2][2];
          total = matrix[0][n] + ((int[]) ints).clone().length;
          total = matrix[1][1];
        }
        static void swaps(int n) {
          Object a = new A();
          Object b = new int[1];
          Object c = new long[1];
          for (int i = 0; i < n; i++) {
            Object t = a;
            a = b;
            b = t;
          }
          kept = a;
        }
        static int captures() {
          int sum = make().count;
          for (int i = 0; i < 3; i++) {
            sum += make().count;
          }
          A previous = null;
          for (int i = 0; i < 3; i++) {
            A a = make();
            a.next = previous;
            previous = a;
          }
          return sum;
        }
        static A make() { return new A(); }
      }
      class Failure extends RuntimeException {
        final Object detail;
        Failure(Object detail) { this.detail = detail; }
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

  @Test
  void aLifetimeEndsAfterTheLastUse() {
    Lifetime<Integer> inBytecode = sample.moat.refine(sample.method("shortLife")).sites().get(0);
    assertEquals(0, inBytecode.start());
    assertEquals(List.of(12), inBytecode.ends());
    assertEquals(
        List.of("after"),
        sample.marks(sample.moat.refine(sample.body("shortLife")).sites().get(0).ends()));
  }

  @Test
  void anObjectThatEscapesOnSomePathsNamesThePoints() {
    Lifetime<Stmt> site = sample.moat.refine(sample.body("rarely")).sites().get(0);
    assertEquals(List.of("returned"), sample.marks(site.returnedAt()));
    assertEquals(List.of("thrown"), sample.marks(site.thrownAt()));
    assertEquals(List.of("published", "returned", "thrown"), sample.marks(site.escapesAt()));
    assertTrue(site.partial());
    assertFalse(sample.moat.refine(sample.method("always")).sites().get(0).partial());
  }

  @Test
  void arenasAreSharedOnlyWhereThatFreesNothingATurnLate() {
    assertEquals(
        List.of(List.of("first", "second"), List.of("turn"), List.of("later")),
        sample.moat.refine(sample.body("arenas")).arenas().stream()
            .map(arena -> sample.marks(arena.sites()))
            .toList());
  }

  @Test
  void aliases() {
    Body body = sample.body("values");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    Local given = Sample.local(body, "l0");
    Local a = Sample.local(body, "l3");
    Local b = Sample.local(body, "l4");
    Local either = Sample.local(body, "l5");
    Stmt merged = sample.statement(body, "merged");
    assertFalse(facts.mayAlias(merged, a, b));
    assertTrue(facts.mayAlias(merged, a, either));
    assertFalse(facts.mustAlias(merged, a, either));
    assertTrue(facts.mustAlias(merged, either, Sample.local(body, "l6")));
    assertTrue(facts.mayAlias(merged, given, Sample.local(body, "l1")));
    assertFalse(facts.mayAlias(merged, given, b));
    assertTrue(facts.isUnique(sample.statement(body, "alone"), a));
    assertFalse(facts.isUnique(merged, a));
    assertFalse(facts.isUnique(merged, given));
    assertFalse(facts.isUnique(sample.statement(body, "out"), b));
  }

  @Test
  void objectsOfTwoTurnsAreNotTheSame() {
    Body body = sample.body("turns");
    assertFalse(
        sample
            .moat
            .refine(body)
            .mustAlias(
                sample.statement(body, "turn"),
                Sample.local(body, "l0"),
                Sample.local(body, "l1")));
  }

  @Test
  void aLoadSeesItsStore() {
    Body body = sample.body("values");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    StoredValue<Stmt, Local> part = facts.storedValue(sample.statement(body, "part")).orElseThrow();
    assertEquals("stored", sample.mark(part.store()));
    assertEquals(Optional.of(Sample.local(body, "l0")), part.variable());
    assertEquals(
        OptionalInt.of(7),
        facts.storedValue(sample.statement(body, "count")).orElseThrow().constant());
    assertEquals(Optional.empty(), facts.storedValue(sample.statement(body, "blurred")));
    assertEquals(Optional.of("int[]"), facts.exactClass(sample.statement(body, "array")));
    assertEquals(Optional.empty(), facts.exactClass(sample.statement(body, "part")));
    assertEquals(
        Optional.of("A"),
        facts.exactClass(sample.statement(body, "merged"), Sample.local(body, "l5")));
  }

  @Test
  void constantsOfAClientsBodyFoldItsBranches() {
    Body body = sample.body("folded");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    assertFalse(facts.mayRun(sample.statement(body, "dead")));
    assertEquals(Strategy.SCALAR, facts.sites().get(0).verdict().strategy());
  }

  @Test
  void arraysOfAClientsBodyKeepTheirTypes() {
    assertEquals(
        List.of(Scope.FRAME, Scope.FRAME, Scope.GLOBAL, Scope.FRAME, Scope.FRAME),
        sample.moat.refine(sample.body("arrays")).sites().stream()
            .map(site -> site.verdict().scope())
            .toList());
  }

  @Test
  void aBodyInSsaFormIsRefinedToo() {
    Body body = sample.body("swaps", new StaticSingleAssignmentFormer());
    assertTrue(body.toString().contains("phi("), body::toString);
    assertEquals(
        List.of(Scope.GLOBAL, Scope.GLOBAL, Scope.FRAME),
        sample.moat.refine(body).sites().stream().map(site -> site.verdict().scope()).toList());
  }

  @Test
  void capturesHaveALoop() {
    assertEquals(
        List.of(Loop.NONE, Loop.ITERATION, Loop.CARRIED),
        sample.moat.analyze(sample.method("captures")).captures().stream()
            .map(Capture::loop)
            .toList());
  }

  @Test
  void whatTheMethodLacksIsRefused() {
    assertThrows(
        IllegalArgumentException.class,
        () -> sample.moat.refine(sample.method("shortLife")).mayRun(1));
    Stmt foreign = sample.body("always").getStmts().get(0);
    assertThrows(
        IllegalArgumentException.class,
        () -> sample.moat.refine(sample.body("folded")).mayRun(foreign));
  }
}
