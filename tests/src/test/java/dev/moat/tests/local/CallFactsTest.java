package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.AddressUse;
import dev.moat.api.CallFacts;
import dev.moat.api.Condition;
import dev.moat.api.ConditionalScope;
import dev.moat.api.Edits;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Purity;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Slot;
import dev.moat.api.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sootup.core.jimple.common.LValue;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.signatures.MethodSignature;
import sootup.java.core.JavaIdentifierFactory;
import sootup.java.core.JavaSootMethod;

/** The answers at a call and about a site's address, by statement and by offset. */
class CallFactsTest {
  private static final String SOURCE =
      """
      import java.util.*;
      import java.util.concurrent.Executor;
      public class A {
        static Object kept;
        private final List<Object> items = new ArrayList<>();
        static class Base { int x; void take(Object o) {} Base self() { return this; } }
        static class Sub extends Base { void take(Object o) { kept = o; } }
        static class Leaf extends Base {}
        static void second(Object a, Object b) { kept = b; }
        static void inside(Object a, Object[] box) { kept = box[0]; }
        static Base make() { return new Base(); }
        static Base orNew(Base b) { return b != null ? b : new Base(); }
        static Object get() { return kept; }

        void calls(Base any, Base base, Executor executor, Runnable task, Object p, Object q, Object r) {
          any.take(p); //any
          new Leaf().take(p); //exact
          executor.execute(task); //unseen
          second(r, q); //apart
          second(p, p); //aliased
          base.self(); //same
          kept = orNew(base); //either
          kept = make(); //fresh
          int x = make().x; //stays
          get(); //shared
        }
        static void held() {
          Object o = new Object();
          Object[] box = {o};
          inside(o, box); //held
        }
        static class Node { Node next; }
        static final Node ROOT = new Node();
        static void link(Node a, Node b) { a.next = b; }
        static void viaRoot(Node a) { kept = ROOT.next; }
        static void aliases(Node p, Node q) {
          second(p, q); //parameters
          second(new Node(), new Node()); //made
          Node twice = new Node();
          second(twice, twice); //twice
          Node out = new Node();
          ROOT.next = out;
          viaRoot(out); //out
          viaRoot(new Node()); //in
          link(ROOT, new Node()); //intoStatic
          link(p, new Node()); //intoParameter
          link(new Node(), new Node()); //intoLocal
          Node inner = new Node();
          Node outer = new Node();
          outer.next = inner;
          second(inner, outer); //holderLeaves
          same(new Node()); //returned
        }
        static Node same(Node a) { return a; }
        static void dynamic(String s) {
          int[] x = {0};
          Runnable counts = () -> x[0]++; //lambda
          Runnable idle = () -> {}; //constant
          kept = s + "!"; //joined
        }
        boolean has() {
          int[] key = new int[1]; //key
          return items.contains(key); //contains
        }
        static int addresses(boolean c, int i, int[] from) {
          Base plain = new Base(); //plain
          Base one = new Base(); //merged
          Base chosen = c ? one : new Base();
          int sum = chosen.x + plain.x; //mergeUse
          Object lock = new Object(); //lock
          synchronized (lock) { //lockUse
            sum++;
          }
          int[] copy = new int[2]; //copy
          System.arraycopy(from, 0, copy, 0, 2); //copyUse
          Base element = new Base(); //element
          Base[] table = new Base[2]; //table
          table[0] = element;
          table[i] = null; //tableUse
          int[] large = new int[100]; //large
          return sum;
        }
        static void leaks() {
          Base leaked = new Base(); //leaked
          second(null, leaked);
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
        "calls | any     | [A$Base, A$Sub] {this=GLOBAL, p0=GLOBAL} null",
        "calls | exact   | [A$Base] {this=FRAME, p0=GLOBAL} null",
        "calls | unseen  | unknown {this=GLOBAL, p0=GLOBAL} null",
        "aliases | parameters    | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "aliases | made          | [A] {p0=FRAME, p1=GLOBAL} null",
        "aliases | twice         | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "aliases | out           | [A] {p0=GLOBAL} null",
        "aliases | in            | [A] {p0=FRAME} null",
        "aliases | intoStatic    | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "aliases | intoParameter | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "aliases | intoLocal     | [A] {p0=FRAME, p1=CALLER} null",
        "aliases | holderLeaves  | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "aliases | returned      | [A] {p0=CALLER} ARGUMENT[p0]",
        "dynamic | lambda        | [] {p0=CALLER} FRESH[] stays",
        "dynamic | constant      | [] {} ANY[]",
        "dynamic | joined        | [] {p0=GLOBAL} FRESH[]",
        "calls | aliased | [A] {p0=GLOBAL, p1=GLOBAL} null",
        "calls | same    | [A$Base] {this=GLOBAL} ARGUMENT[this]",
        "calls | either  | [A] {p0=GLOBAL} FRESH_OR_ARGUMENT[p0]",
        "calls | fresh   | [A] {} FRESH[]",
        "calls | stays   | [A] {} FRESH[] stays A$Base",
        "calls | shared  | [A] {} ANY[]",
        "held  | held    | [A] {p0=GLOBAL, p1=FRAME} null"
      })
  void aCallIsDescribedAlikeByStatementAndByOffset(String method, String line, String expected) {
    Body body = sample.body(method);
    Stmt statement = lastCall(body, line);
    for (Edits edits : Edits.values()) {
      assertEquals(
          expected,
          describe(sample.moat.refine(body, edits).call(statement).orElseThrow()),
          edits.name());
    }
    MethodFacts<Integer, Slot> facts = sample.moat.refine(sample.method(method));
    List<CallFacts> all = new ArrayList<>();
    sample.moat.listing(sample.method(method)).stream()
        .map(listed -> listed.position().offset())
        .filter(offset -> offset >= 0)
        .forEach(offset -> facts.call(offset).ifPresent(all::add));
    assertTrue(all.contains(sample.moat.refine(body).call(statement).orElseThrow()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "any    | KNOWN_TARGETS  | ''",
        "unseen | KNOWN_TARGETS  | calls Executor.execute, which unseen code may override (--world closed rules that out)",
        "fresh  | FRESH_RESULT   | ''",
        "same   | FRESH_RESULT   | calls A$Base.self; may return this",
        "shared | STAYING_RESULT | calls A.get; may return an object that other code can reach, or that is not followed",
        "stays  | STAYING_RESULT | ''",
        "fresh  | STAYING_RESULT | makes A$Base, but it leaves this frame by static",
        "stays  | ALL_CAPTURED   | ''",
        "either | ALL_CAPTURED   | makes A$Base, but it leaves this frame by static",
        "fresh  | ALWAYS_RETURNS | ''",
        "same   | ALWAYS_RETURNS | calls A$Base.self; its receiver may be null"
      })
  void whatIsNotProvenOfACallHasATrace(String line, CallFacts.Claim claim, String expected) {
    Body body = sample.body("calls");
    assertEquals(
        expected,
        sample.moat.refine(body).whyNot(lastCall(body, line), claim).stream()
            .map(Trace.Step::text)
            .collect(Collectors.joining("; ")));
  }

  @Test
  void aKeptArgumentHasATrace() {
    Body body = sample.body("calls");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    assertEquals(
        List.of("passed to A.second as p1", "receives p1", "stored in the static field A.kept"),
        texts(facts.explain(lastCall(body, "aliased"), "p0").get(0)));
    assertThrows(
        IllegalArgumentException.class, () -> facts.explain(lastCall(body, "apart"), "this"));
    assertEquals(Optional.empty(), facts.call(body.getStmts().get(0)));
  }

  @Test
  void theWidestTraceOfEachArgumentHasItsScope() {
    for (String method : List.of("calls", "held", "aliases", "dynamic")) {
      Body body = sample.body(method);
      MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
      for (Stmt statement : body.getStmts()) {
        facts
            .call(statement)
            .map(CallFacts::arguments)
            .orElse(Map.of())
            .forEach(
                (name, scope) ->
                    assertEquals(
                        scope,
                        facts.explain(statement, name).stream()
                            .map(trace -> trace.route().scope())
                            .findFirst()
                            .orElse(Scope.FRAME),
                        statement + " " + name));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"lambda", "constant", "joined"})
  void toMakeALambdaOrJoinStringsIsPure(String line) {
    Body body = sample.body("dynamic");
    assertEquals(
        Optional.of(new MethodEffects(Purity.PURE, List.of(), List.of(), List.of(), true)),
        sample.moat.refine(body).effects(lastCall(body, line)));
  }

  @Test
  void conditionsComeWithEveryWayOfAsking() {
    SootMethod method = sample.sootMethod("has");
    Body body = method.getBody();
    List<Condition> conditions =
        List.of(new Condition.OfField("A", "items", List.of("java.util.ArrayList")));
    ConditionalScope expected = new ConditionalScope(Scope.FRAME, conditions);
    Stmt site = sample.statement(body, "key");
    MethodFacts<Stmt, Local> facts = sample.moat.refine(body);
    assertEquals(expected, sample.moat.analyze(sample.method("has")).sites().get(0).conditional());
    assertEquals(expected, sample.moat.verdict(method, site).orElseThrow().conditional());
    assertEquals(expected, facts.site(site).orElseThrow().verdict().conditional());

    CallFacts call = facts.call(lastCall(body, "contains")).orElseThrow();
    assertEquals(Optional.empty(), call.targets());
    MethodId target = new MethodId("java.util.ArrayList", "contains", "(Ljava/lang/Object;)Z");
    assertEquals(
        Optional.of(new CallFacts.ConditionalTargets(List.of(target), conditions)),
        call.conditionalTargets());
  }

  @Test
  void anEditedBodyGetsNoConditions() {
    JavaSootMethod method = sample.sootMethod("has");
    Body original = method.getBody();
    JAssignStmt site = (JAssignStmt) sample.statement(original, "key");
    Value kept = sample.body("get").getStmts().get(0).getUses().get(0);
    Body.BodyBuilder builder = Body.builder(original, Set.of());
    builder
        .getControlFlowGraph()
        .insertAfter(
            site, new JAssignStmt((LValue) kept, site.getLeftOp(), site.getPositionInfo()));
    Body edited = builder.build();

    SiteVerdict verdict = sample.moat.verdict(method.withBody(edited), site).orElseThrow();
    assertTrue(verdict.routes().contains(Route.STATIC));
    assertNull(verdict.conditional());
    MethodFacts<Stmt, Local> facts = sample.moat.refine(edited);
    assertNull(facts.site(site).orElseThrow().verdict().conditional());
    assertEquals(
        Optional.empty(),
        facts.call(lastCall(edited, "contains")).orElseThrow().conditionalTargets());
    assertEquals(
        List.of("allocates int[]", "stored in the static field A.kept"),
        texts(
            facts.explain(site).stream()
                .filter(trace -> trace.route() == Route.STATIC)
                .findFirst()
                .orElseThrow()));
  }

  @Test
  void aSiteOfAClientsBodyHasTheTraceOfItsClassFile() {
    Body body = sample.body("leaks");
    SiteVerdict site = sample.moat.analyze(sample.method("leaks")).sites().get(0);
    assertEquals(
        texts(sample.moat.explain(site).get(0)),
        texts(
            sample
                .moat
                .refine(body, Edits.MEANT)
                .explain(sample.statement(body, "leaked"))
                .get(0)));
  }

  @ParameterizedTest
  @CsvSource({
    "plain, ''",
    "merged, MERGE mergeUse",
    "lock, MONITOR lockUse",
    "copy, CALL copyUse",
    "element, HOLDER table",
    "table, INDEX tableUse",
    "large, SIZE large"
  })
  void aSiteThatIsNotScalarNamesTheUse(String site, String expected) {
    Body body = sample.body("addresses");
    List<AddressUse<Stmt>> uses =
        sample.moat.refine(body).addressUses(sample.statement(body, site));
    assertEquals(
        expected,
        uses.stream()
            .map(use -> use.kind() + " " + sample.mark(use.statement()))
            .collect(Collectors.joining()));
  }

  @ParameterizedTest
  @CsvSource({
    "A$Leaf, take, void, java.lang.Object, A$Base",
    "java.util.ArrayList, containsAll, boolean, java.util.Collection, java.util.AbstractCollection",
    "java.util.Deque, equals, boolean, java.lang.Object, java.lang.Object",
    "java.lang.invoke.MethodHandle, invokeExact, int, long, java.lang.invoke.MethodHandle"
  })
  void aSignatureMayNameAnInheritedMethod(
      String named, String name, String result, String parameter, String declaring) {
    MethodSignature signature =
        JavaIdentifierFactory.getInstance()
            .getMethodSignature(named, name, result, List.of(parameter));
    assertEquals(declaring, sample.moat.summary(signature).method().className());
  }

  private static Stmt lastCall(Body body, String line) {
    List<Stmt> calls =
        sample.statements(body, line).stream()
            .filter(
                statement ->
                    statement.isInvokableStmt()
                        && statement.asInvokableStmt().getInvokeExpr().isPresent())
            .toList();
    return calls.get(calls.size() - 1);
  }

  private static String describe(CallFacts call) {
    CallFacts.Result result = call.result().orElse(null);
    return call.targets()
            .map(all -> all.stream().map(MethodId::className).toList().toString())
            .orElse("unknown")
        + " "
        + call.arguments()
        + " "
        + (result == null
            ? "null"
            : result.kind().name() + result.arguments() + (result.stays() ? " stays" : ""))
        + call.captures().stream()
            .map(capture -> " " + capture.type())
            .collect(Collectors.joining());
  }

  private static List<String> texts(Trace trace) {
    return trace.steps().stream().map(Trace.Step::text).toList();
  }
}
