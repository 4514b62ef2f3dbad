package dev.moat.tests.bodies;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Edits;
import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.constant.EnumConstant;
import sootup.core.jimple.common.expr.JCastExpr;
import sootup.core.jimple.common.expr.JEqExpr;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JNopStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.types.UnknownType;
import sootup.java.core.JavaIdentifierFactory;
import sootup.java.core.JavaSootMethod;

/** Bodies that differ from their class file, by SootUp's doing or by the client's. */
class LostFlowTest {
  private static final String SOURCE =
      """
      import java.util.*;
      class A {
        static Map<String, String> map;
        static Object sink;
        static boolean fail = true;
        List<String> list;
        static void mayThrow() { if (fail) throw new IllegalStateException(); }
        static void first(Object a, Object b) { sink = a; }

        static void toStatic() { map = new HashMap<>(); }
        void toField() { list = new ArrayList<>(); }
        static void toElement(List<?>[] lists) { lists[0] = new ArrayList<>(); }
        static void catchFlow() {
          Object o = null;
          try { o = new int[2]; mayThrow(); o = null; mayThrow(); }
          catch (RuntimeException e) { sink = o; }
        }
        static void catchParameter(Object given) {
          Object o = null;
          try { o = given; mayThrow(); o = null; mayThrow(); }
          catch (RuntimeException e) { sink = o; }
        }
        static void caller() { catchParameter(new int[1]); }
        static void onStack(Object a, Object b) { Object x; first(x = a, x = b); }
        static void caught() {
          int n = 0;
          try { mayThrow(); n = 1; throw new Quiet(); } catch (Quiet e) { sink = e; fail = n > 0; }
        }
        static void branches(Object o) { if (o == null || fail) o = new int[1]; sink = o; }
        static int stays() { int[] a = new int[1]; return a[0]; }

        static void keeps(Object o) { sink = o; }
        static void callsKeeps() { keeps(new int[1]); }
        static void drops() { Object o = new int[1]; sink = null; }
        static class Quiet extends Exception { Quiet() { super(null, null, false, false); } }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;
  private static Moat moat;

  @BeforeAll
  static void open() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    moat = Fixtures.cold(classes).open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @ParameterizedTest
  @EnumSource
  void anUneditedBodyHasTheScopesOfItsClassFile(SootUpSetup setup) {
    for (boolean withJdk : List.of(false, true)) {
      for (JavaSootMethod method : methods(setup, withJdk)) {
        MethodFacts<?, ?> expected = moat.refine(MethodId.of(method.getSignature()));
        MethodFacts<?, ?> found = moat.refine(method.getBody());
        assertEquals(scopes(expected), scopes(found), method::toString);
        assertEquals(scopes(expected), verdicts(moat, method), method::toString);
        expected.summary().params().stream()
            .filter(parameter -> parameter.scope() == Scope.GLOBAL)
            .forEach(
                parameter ->
                    assertEquals(Scope.GLOBAL, found.summary().param(parameter.name()).scope()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"toStatic", "toField", "toElement"})
  void aCastThatIsStoredLosesNothing(String name) {
    Body body = method(SootUpSetup.DEFAULT, name).getBody();
    assertEquals(Optional.empty(), moat.refine(body).lostFlow());
    assertEquals(scopes(moat.refine(body)), scopes(moat.refine(body, Edits.MEANT)));
  }

  @Test
  void anExceptionReachesAHandlerThatStartsWithAnotherStatement() {
    Body body = method(SootUpSetup.NONE, "caught").getBody();
    Body.BodyBuilder builder = Body.builder(body, Set.of());
    Stmt handler = statement(body, "@caughtexception");
    JNopStmt nop = new JNopStmt(handler.getPositionInfo());
    builder.getControlFlowGraph().insertAfter(handler, new JNopStmt(handler.getPositionInfo()));
    builder.getControlFlowGraph().replaceNode(handler, nop);
    builder
        .getControlFlowGraph()
        .replaceNode(builder.getControlFlowGraph().successors(nop).get(0), handler);
    assertEquals(List.of(Scope.GLOBAL), scopes(moat.refine(builder.build(), Edits.MEANT)));
  }

  @Test
  void aLostFlowIsNamedAndNothingIsClaimedOfStatements() {
    Body body = method(SootUpSetup.DEFAULT, "catchFlow").getBody();
    MethodFacts<Stmt, Local> facts = moat.refine(body);
    String lost = facts.lostFlow().orElseThrow();
    assertTrue(lost.matches(".*store to A#sink.*line 16.*"), lost);
    assertFalse(facts.isRefined());
    Lifetime<Stmt> site = facts.sites().get(0);
    assertEquals(List.of(), site.ends());
    assertFalse(site.partial());
    for (Stmt statement : body.getStmts()) {
      assertTrue(facts.mayRun(statement));
      for (Local local : body.getLocals()) {
        assertFalse(facts.isUnique(statement, local));
        body.getLocals().forEach(other -> assertTrue(facts.mayAlias(statement, local, other)));
      }
    }
  }

  @Test
  void valuesLostOnTheStackAndAtJoinsAreFound() {
    assertTrue(moat.refine(method(SootUpSetup.NONE, "onStack").getBody()).lostFlow().isPresent());
    assertTrue(moat.refine(method(SootUpSetup.SSA, "branches").getBody()).lostFlow().isPresent());
    assertFalse(moat.refine(method(SootUpSetup.NONE, "branches").getBody()).lostFlow().isPresent());
  }

  @Test
  void aLostFlowDoesNotSpreadToCallers() {
    try (Moat edited = Fixtures.cold(classes).open()) {
      JavaSootMethod catchFlow = method(SootUpSetup.DEFAULT, "catchFlow");
      edited.replaceBody(catchFlow.getBody());
      Body body = method(SootUpSetup.DEFAULT, "catchParameter").getBody();
      // The second time, too, it is held against the class file.
      edited.replaceBody(body);
      edited.replaceBody(body);
      Report report = edited.report();
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "caller"));
      assertEquals(List.of(Scope.GLOBAL), verdicts(edited, catchFlow));
      assertEquals(2, report.problems().size());
      assertTrue(report.problems().get(0).message().contains("the body lacks"));
      assertTrue(edited.refine(body).lostFlow().isPresent());
    }
  }

  @Test
  void aRemovedStoreCountsOnlyIfItIsMeant() {
    Body body = edit("keeps", "sink", store -> new JNopStmt(store.getPositionInfo()));
    assertEquals(Scope.GLOBAL, moat.refine(body).summary().param("p0").scope());
    assertEquals(Scope.FRAME, moat.refine(body, Edits.MEANT).summary().param("p0").scope());
    try (Moat edited = Fixtures.cold(classes).open()) {
      edited.replaceBody(body);
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(edited.report(), "callsKeeps"));
      edited.replaceBody(body, Edits.MEANT);
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(edited.report(), "callsKeeps"));
      assertEquals(Optional.empty(), edited.refine(body).lostFlow());
    }
  }

  @Test
  void anEditThatLetsAnObjectOutShowsInTheVerdictOfItsStatement() {
    JavaSootMethod drops = method(SootUpSetup.NONE, "drops");
    assertEquals(List.of(Scope.FRAME), verdicts(moat, drops));
    Body leaking = storing(Function.identity());
    assertEquals(List.of(Scope.GLOBAL), verdicts(moat, drops.withBody(leaking)));
  }

  @Test
  void anyExpressionMayBeStored() {
    Body untyped = storing(local -> new JCastExpr(local, UnknownType.getInstance()));
    assertEquals(List.of(Scope.GLOBAL), scopes(moat.refine(untyped, Edits.MEANT)));

    Value array = ((JAssignStmt) statement(untyped, "newarray")).getRightOp();
    Body fresh = storing(local -> array);
    MethodFacts<Stmt, Local> facts = moat.refine(fresh, Edits.MEANT);
    assertEquals(List.of(Scope.FRAME, Scope.GLOBAL), scopes(facts));
    assertEquals(
        Scope.GLOBAL, facts.site(statement(fresh, "sink")).orElseThrow().verdict().scope());

    Body compared = storing(local -> new JEqExpr(local, local));
    assertEquals(List.of(Scope.FRAME), scopes(moat.refine(compared, Edits.MEANT)));
  }

  @Test
  void aValueOfAnUnknownKindIsRefused() {
    JavaIdentifierFactory types = JavaIdentifierFactory.getInstance();
    Body body = storing(local -> new EnumConstant("ONE", types.getClassType("E")));
    String message =
        assertThrows(IllegalArgumentException.class, () -> moat.refine(body)).getMessage();
    assertTrue(message.matches(".*A#drops.*EnumConstant"), message);
    assertThrows(IllegalArgumentException.class, () -> moat.replaceBody(body, Edits.MEANT));
  }

  /** The body of {@code drops}, which stores something that is made of its array. */
  private static Body storing(Function<Local, ? extends Value> value) {
    Local array =
        (Local)
            statement(method(SootUpSetup.NONE, "drops").getBody(), "newarray")
                .getDef()
                .orElseThrow();
    return edit("drops", "sink", store -> ((JAssignStmt) store).withRValue(value.apply(array)));
  }

  private static Body edit(String name, String text, Function<Stmt, Stmt> replacement) {
    Body body = method(SootUpSetup.NONE, name).getBody();
    Body.BodyBuilder builder = Body.builder(body, Set.of());
    Stmt old = statement(body, text);
    builder.getControlFlowGraph().replaceNode(old, replacement.apply(old));
    return builder.build();
  }

  private static Stmt statement(Body body, String text) {
    return body.getStmts().stream()
        .filter(statement -> statement.toString().contains(text))
        .findFirst()
        .orElseThrow();
  }

  private static List<JavaSootMethod> methods(SootUpSetup setup, boolean withJdk) {
    return List.copyOf(
        setup
            .view(classes, withJdk)
            .getClass(JavaIdentifierFactory.getInstance().getClassType("A"))
            .orElseThrow()
            .getMethods());
  }

  private static JavaSootMethod method(SootUpSetup setup, String name) {
    return methods(setup, false).stream()
        .filter(method -> method.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static List<Scope> scopes(MethodFacts<?, ?> facts) {
    return facts.sites().stream().map(site -> site.verdict().scope()).toList();
  }

  private static List<Scope> verdicts(Moat program, JavaSootMethod method) {
    return method.getBody().getStmts().stream()
        .flatMap(statement -> program.verdict(method, statement).stream())
        .map(SiteVerdict::scope)
        .toList();
  }
}
