package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.State;
import dev.moat.api.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sootup.core.jimple.common.expr.JNewExpr;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;
import sootup.java.core.views.MutableJavaView;

/** The public API, as a client uses it. */
class LibraryTest {
  private static final String SOURCE =
      """
      package p;
      class A {
        static Object kept;
        Object part;
        static void keepFirst(Object a, Object b) { kept = a; }
        static Object same(Object o) { return o; }
        static void twice() {
          Object a = new Object();
          Object b = new Object();
          Object x;
          keepFirst(x = same(a), x = same(b));
        }
        static void oneLine() { keepFirst(new Object(), new Object()); }
        A set(int unused, Object value) { part = value; return this; }
        static Object[] wrap(Object value) { return new Object[] {value}; }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
  }

  @Test
  void aMutableViewIsOpenedWithoutConvertingItsClasses(@TempDir Path other) throws IOException {
    Path own = Fixtures.compile(other.resolve("own"), "class B {}", "class C {}");
    Path extra = Fixtures.compile(other.resolve("extra"), "class D {}");
    MutableJavaView view =
        new MutableJavaView(new JavaClassPathAnalysisInputLocation(own.toString()));
    new JavaView(new JavaClassPathAnalysisInputLocation(extra.toString()))
        .getClasses()
        .forEach(view::addClass);
    try (Moat opened = Moat.builder().view(view).noCache().open()) {
      assertEquals(List.of("B", "C", "D"), opened.structure().inputClasses());
      assertEquals(1, view.getCachedClassesCount());
    }
    view.getClasses()
        .filter(type -> type.getName().equals("C"))
        .toList()
        .forEach(view::removeClass);
    try (Moat opened = Moat.builder().view(view).noCache().open()) {
      assertEquals(List.of("B", "D"), opened.structure().inputClasses());
    }
  }

  @Test
  void aSummarySaysWhatIsStoredWhere() {
    try (Moat moat = Fixtures.cold(classes).open()) {
      FunctionEscapeSummary set =
          moat.summary(new MethodId("p.A", "set", "(ILjava/lang/Object;)Lp/A;"));
      assertEquals(List.of("this"), set.returnAliases());
      assertEquals(List.of("p1"), set.returnContains());
      assertEquals(List.of("this.part"), set.param("p1").storedIn());
      FunctionEscapeSummary wrap =
          moat.summary(new MethodId("p.A", "wrap", "(Ljava/lang/Object;)[Ljava/lang/Object;"));
      assertEquals(
          new ParameterEscape(
              "p0",
              Set.of(Route.RETURN),
              Scope.FRAME,
              List.of("result[]"),
              State.GLOBAL_ESCAPE,
              Set.of(),
              Set.of()),
          wrap.param("p0"));
    }
  }

  @Test
  void aTraceLeadsThroughCalleesWithTheirLines() {
    try (Moat moat = Fixtures.cold(classes).open()) {
      Trace trace =
          moat.explain(moat.verdict(new MethodId("p.A", "twice", "()V"), 0).orElseThrow()).get(0);
      assertEquals(
          List.of(
              "8 allocates java.lang.Object",
              "11 passed to A.same",
              "6 returned",
              "11 passed to A.keepFirst",
              "5 stored in the static field A.kept"),
          trace.steps().stream().map(step -> step.position().line() + " " + step.text()).toList());
    }
  }

  @Test
  void statementsOfAViewAreMappedToTheBytecode() {
    JavaView view =
        new JavaView(
            new JavaClassPathAnalysisInputLocation(
                classes.toString(), SourceType.Application, List.of()));
    try (Moat moat = Fixtures.cold().view(view).open()) {
      SootMethod twice = method(view, "twice");
      assertEquals(List.of(Scope.GLOBAL, Scope.FRAME), scopes(moat, twice));
      assertEquals(List.of(Scope.GLOBAL, Scope.GLOBAL), scopes(moat, method(view, "oneLine")));
      Stmt foreign = allocations(method(view, "oneLine")).get(1);
      assertEquals(Set.of(Route.LIMIT), moat.verdict(twice, foreign).orElseThrow().routes());
      assertEquals(Optional.empty(), moat.verdict(twice, twice.getBody().getStmts().get(1)));
      assertEquals(
          List.of("p0"), moat.summary(method(view, "same").getSignature()).returnAliases());
    }
  }

  @Test
  void oneQuestionAnalysesOnlyWhatItNeeds() {
    try (Moat moat = Fixtures.cold(classes, Fixtures.corpus("guava-33.4.0-jre")).open()) {
      assertEquals(
          Scope.GLOBAL, moat.verdict(new MethodId("p.A", "twice", "()V"), 0).orElseThrow().scope());
      assertEquals(4, moat.statistics().methodsAnalyzed());
    }
  }

  @Test
  void manyThreadsInAnyOrderGetTheSameAnswers() throws InterruptedException, ExecutionException {
    Path gson = Fixtures.corpus("gson-2.11.0");
    List<MethodReport> expected = Fixtures.report(Fixtures.warm(gson).threads(1)).methods();
    ExecutorService pool = Executors.newFixedThreadPool(8);
    try (Moat moat = Fixtures.cold(gson).open()) {
      List<MethodReport> shuffled = new ArrayList<>(expected);
      Collections.shuffle(shuffled, new Random(1));
      List<Future<MethodReport>> answers =
          shuffled.stream()
              .map(report -> pool.submit(() -> moat.analyze(report.summary().method())))
              .toList();
      for (int i = 0; i < answers.size(); i++) {
        assertEquals(shuffled.get(i), answers.get(i).get());
      }
    } finally {
      pool.shutdown();
    }
  }

  @Test
  void anInterruptIsNoFaultOfTheJdk() {
    try (Moat moat = Fixtures.cold(Fixtures.corpus("gson-2.11.0")).open()) {
      Thread.currentThread().interrupt();
      assertFalse(moat.methods("java.util.zip.Adler32").isEmpty());
      assertThrows(CancellationException.class, moat::report);
    } finally {
      Thread.interrupted();
    }
  }

  private static SootMethod method(JavaView view, String name) {
    return view.getClass(view.getIdentifierFactory().getClassType("p.A"))
        .orElseThrow()
        .getMethodsByName(name)
        .iterator()
        .next();
  }

  private static List<Stmt> allocations(SootMethod method) {
    return method.getBody().getStmts().stream()
        .filter(
            statement ->
                statement instanceof JAssignStmt assignment
                    && assignment.getRightOp() instanceof JNewExpr)
        .toList();
  }

  private static List<Scope> scopes(Moat moat, SootMethod method) {
    return allocations(method).stream()
        .map(statement -> moat.verdict(method, statement).orElseThrow().scope())
        .toList();
  }
}
