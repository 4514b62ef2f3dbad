package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.common.collect.Iterables;
import dev.moat.api.CallFacts;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodFacts;
import dev.moat.api.MonitorFacts;
import dev.moat.api.Purity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;

/** Whether a monitor can go, and what a call may do. */
class MonitorTest {
  private static final String SOURCE =
      """
      class A {
        static Object kept;
        static int count;
        static class Noisy { static int n = count++; static int twice(int i) { return 2 * i; } }
        static class Base { int get() { return 1; } }
        static class Sub extends Base { int get() { return count++; } }
        static class Fixed { int get() { return 1; } }
        static int twice(int i) { return 2 * i; }
        static void tell(Object o) { o.notify(); }

        static void locks(Object given, boolean c, StringBuffer passed) {
          Object own = new Object();
          synchronized (own) { //own
            count++;
          }
          Object shared = new Object();
          synchronized (shared) { //shared
            kept = shared;
          }
          Object merged = new Object();
          synchronized (merged) { //mergedLater
            count++;
          }
          synchronized (c ? merged : given) { //merged
            count++;
          }
          Object told = new Object();
          synchronized (told) { //told
            tell(told);
          }
          StringBuffer text = new StringBuffer();
          synchronized (text) { //nested
            text.append('a'); //method
          }
          passed.append('a'); //passed
          Object folded = new Object();
          boolean never = false;
          synchronized (folded) { //folded
            if (never) {
              return;
            }
          }
          Object absent = c ? new Object() : null;
          synchronized (absent) { //absent
            count++;
          }
        }
        static void calls(Base base, Fixed fixed, Runnable task, int[] array) {
          twice(1); //plain
          Noisy.twice(1); //initialises
          base.get(); //overridden
          fixed.get(); //nullable
          task.run(); //unseen
          array.clone(); //copied
        }
      }
      """;

  private static Sample sample;

  @BeforeAll
  static void compile(@TempDir Path temp) throws IOException {
    sample = new Sample(temp, SOURCE);
  }

  @AfterAll
  static void close() {
    sample.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "own         | 3 | ''",
        "folded      | 4 | ''",
        "nested      | 3 | ''",
        "method      | 1 | ''",
        "shared      | 3 | stored in the static field A.kept",
        "mergedLater | 6 | locks an object that this call may not have made",
        "passed      | 1 | locks an object that this call may not have made",
        "told        | 3 | makes a call that may wait on the object, notify it or ask who holds it",
        "absent      | 3 | may lock null, and must then throw"
      })
  void aMonitorGoesWithAllItsStatements(String line, int statements, String obstacle) {
    Body body = sample.body("locks");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    MonitorFacts<Stmt> monitor =
        sample.statements(body, line).stream()
            .flatMap(statement -> facts.monitor(statement).stream())
            .findFirst()
            .orElseThrow();
    assertEquals(obstacle, monitor.removable() ? "" : Iterables.getLast(monitor.obstacle()).text());
    assertEquals(statements, monitor.statements().size());
    monitor
        .statements()
        .forEach(other -> assertEquals(monitor, facts.monitor(other).orElseThrow()));
  }

  @ParameterizedTest
  @CsvSource({
    "plain, PURE, true",
    "initialises, IMPURE, false",
    "overridden, IMPURE, false",
    "nullable, PURE, false",
    "copied, READ_ONLY, false",
    "unseen, IMPURE, false"
  })
  void aCallHasTheEffectsOfAllThatItStarts(String line, Purity purity, boolean returns) {
    Body body = sample.body("calls");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    Stmt call = sample.statement(body, line);
    MethodEffects effects = facts.effects(call).orElseThrow();
    assertEquals(purity, effects.purity());
    assertEquals(returns, effects.alwaysReturns());
    assertEquals(purity == Purity.PURE, facts.whyNotPure(call).isEmpty());
    assertEquals(returns, facts.whyNot(call, CallFacts.Claim.ALWAYS_RETURNS).isEmpty());
    assertEquals(Optional.empty(), facts.monitor(call));
  }
}
