package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.CallFacts;
import dev.moat.api.Edits;
import dev.moat.api.MethodFacts;
import dev.moat.api.Moat;
import dev.moat.api.Passing;
import dev.moat.api.Purity;
import dev.moat.api.Scope;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;

/**
 * Type flow rests on the calls and stores that it has seen, and a client's body may have others.
 */
class EditedCallerTest {
  private static final String SOURCE =
      """
      public class A {
        static Object kept;
        interface Sink { Object take(Object o); }
        static class Bin implements Sink { public Object take(Object o) { return new int[1]; } }
        static class Archive implements Sink { public Object take(Object o) { return kept = o; } }
        private static Object send(Sink sink, Object o) { return sink.take(o); }
        static Object run() {
          Object o = new Object();
          Sink sink = new %s();
          Object result = send(sink, o); //call
          return result;
        }
      }
      """;

  @TempDir Path temp;

  @Test
  void theProgramsOwnCallerGainsByTypeFlow() throws IOException {
    assertEquals(
        List.of(Passing.BORROW, Scope.FRAME, CallFacts.Result.Kind.FRESH, Purity.PURE),
        factsOfCall("Bin", Edits.CHECKED));
  }

  @ParameterizedTest
  @EnumSource
  void aCallerThatPassesAnotherClassDoesNot(Edits edits) throws IOException {
    List<Object> facts = factsOfCall("Archive", edits);
    assertEquals(
        List.of(
            edits == Edits.MEANT ? Passing.MOVE : Passing.SHARE,
            Scope.GLOBAL,
            CallFacts.Result.Kind.FRESH_OR_ARGUMENT,
            Purity.IMPURE),
        facts);
  }

  @ParameterizedTest
  @CsvSource({
    "sink = new Archive();, CHECKED, GLOBAL", "sink = new Archive();, MEANT, FRAME",
    "new Swapper();, CHECKED, GLOBAL", "new Swapper();, MEANT, FRAME"
  })
  void aStoreThatAnInstalledBodyLacksCountsUnlessThatIsMeant(
      String lacked, Edits edits, Scope expected) throws IOException {
    String source =
        """
      public class A {
        static Object kept;
        static Sink sink = new Bin();
        interface Sink { void take(Object o); }
        static class Bin implements Sink { public void take(Object o) {} }
        static class Archive implements Sink { public void take(Object o) { kept = o; } }
        static class Swapper { Swapper() { sink = new Archive(); } }
        static void swap() { %s }
        public static void main(String[] args) { swap(); sink.take(new int[1]); }
      }
      """;
    Path classes = Fixtures.compile(temp.resolve("program/classes"), source.formatted(lacked));
    try (Moat moat = Fixtures.cold(classes).world(World.CLOSED).entry("A").open();
        Sample client = new Sample(temp.resolve("client"), source.formatted(""))) {
      moat.replaceBody(client.body("swap"), edits);
      assertEquals(List.of(expected), Fixtures.scopes(moat.report(), "main"));
    }
  }

  @ParameterizedTest
  @CsvSource({"CHECKED, GLOBAL", "MEANT, FRAME"})
  void soDoesALambdaThatItLacks(Edits edits, Scope expected) throws IOException {
    String source =
        """
      public class A {
        static Object kept;
        interface Sink { void take(Object o); }
        static class Bin implements Sink { public void take(Object o) {} }
        static Sink make() { return %s; }
        static void run(Sink sink) { sink.take(new int[1]); }
      }
      """;
    Path classes =
        Fixtures.compile(temp.resolve("program/classes"), source.formatted("o -> kept = o"));
    try (Moat moat = Fixtures.cold(classes).open();
        Sample client = new Sample(temp.resolve("client"), source.formatted("null"))) {
      moat.replaceBody(client.body("make"), edits);
      assertEquals(List.of(expected), Fixtures.scopes(moat.report(), "run"));
    }
  }

  /** The program always passes a {@code Bin}, and the client's body some class. */
  private List<Object> factsOfCall(String passed, Edits edits) throws IOException {
    Path classes = Fixtures.compile(temp.resolve("program/classes"), SOURCE.formatted("Bin"));
    try (Moat moat = Fixtures.cold(classes).world(World.CLOSED).open();
        Sample client = new Sample(temp.resolve("client"), SOURCE.formatted(passed))) {
      Body body = client.body("run");
      Stmt call = client.statement(body, "call");
      MethodFacts<Stmt, Local> facts = moat.refine(body, edits);
      CallFacts atCall = facts.call(call).orElseThrow();
      return List.of(
          facts.arguments(call).get("p1"),
          atCall.arguments().get("p1"),
          atCall.result().orElseThrow().kind(),
          facts.effects(call).orElseThrow().purity());
    }
  }
}
