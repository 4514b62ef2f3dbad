package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sootup.callgraph.CallGraph;
import sootup.callgraph.RapidTypeAnalysisAlgorithm;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/** A client's own knowledge of receivers narrows a call. */
class GivenReceiversTest {
  private static final MethodId GIVE =
      new MethodId("p.App", "give", "(Lp/App$Sink;Ljava/lang/Object;)V");

  private static final int CALL = 2;

  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            package p;
            public class App {
              static Object kept;
              public interface Sink { void take(Object o); }
              public interface Task { void take(Object o); }
              static class Dropper implements Sink, Task { public void take(Object o) {} }
              static class Keeper implements Sink { public void take(Object o) { kept = o; } }
              public static void give(Sink sink, Object o) { sink.take(o); }
              public static void run(Sink sink) { give(sink, new int[1]); }
              public static void work(Task task) { task.take(new int[1]); }
              public static void main() { run(new Dropper()); work(new Dropper()); work(o -> kept = o); }
            }
            """);
  }

  @ParameterizedTest
  @CsvSource({"p.App$Dropper, FRAME", "p.App$Keeper, GLOBAL"})
  void givenClassesCountInEveryCallerAndNotForTheNextUserOfTheCache(String receiver, Scope scope) {
    MoatBuilder plain = Moat.builder().input(classes).cache(temp.resolve("cache"));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(Fixtures.report(plain), "run"));
    Report report = Fixtures.report(plain.receivers(GIVE, CALL, List.of(receiver)));
    assertEquals(List.of(scope), Fixtures.scopes(report, "run"));
    assertTrue(report.assumptions().get(0).contains("the client has given"));
  }

  @Test
  void anEditVoidsThem() throws IOException {
    try (Moat moat =
        Fixtures.cold(classes).receivers(GIVE, CALL, List.of("p.App$Dropper")).open()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
      moat.replaceClass(Files.readAllBytes(classes.resolve("p/App.class")));
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(moat.report(), "run"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, p.App$Dropper, no virtual call",
    "3, p.App$Dropper, no virtual call",
    "2, p.App$Sink, no concrete class",
    "2, p.App, no concrete class",
    "2, p.Typo, no concrete class"
  })
  void whatCannotBeTrueIsRefused(int offset, String receiver, String cause) {
    MoatBuilder builder = Fixtures.cold(classes).receivers(GIVE, offset, List.of(receiver));
    assertTrue(assertThrows(MoatException.class, builder::open).getMessage().contains(cause));
  }

  @Test
  void aCallGraphNarrowsCallsButHidesNoLambda() {
    JavaView view = new JavaView(new JavaClassPathAnalysisInputLocation(classes.toString()));
    CallGraph graph =
        new RapidTypeAnalysisAlgorithm(view)
            .initialize(
                List.of(view.getIdentifierFactory().parseMethodSignature("<p.App: void main()>")));
    Report report = Fixtures.report(Fixtures.cold(classes).callGraph(graph));
    assertEquals(List.of(Scope.FRAME), Fixtures.scopes(report, "run"));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "work"));
  }
}
