package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.google.common.collect.Lists;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.ProgramEffects;
import dev.moat.api.Purity;
import dev.moat.api.Trace;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each method's name starts with its purity: each stands beside its nearest twin that has another.
 */
class PurityTest {
  private static final String SOURCE =
      """
      import java.util.*;
      import java.util.function.*;
      public class A {
        static int count;
        static volatile int flag;
        static final int[] TABLE = {1, 2};
        static Node root;
        static final class Node { int value; Node next; final int key = count; volatile int seen; }
        record Point(int x, int y) {}
        enum Colour { RED, GREEN }
        static class Quiet { static final int[] SQUARES = {0, 1}; static final int N = SQUARES.length; }
        static class Noisy { static final int N = ++count; static int twice(int i) { return 2 * i; } }
        static class Heir extends Noisy { static int half(int i) { return i / 2; } }
        static class Early { static final int N = count; }
        static class Hen { static final int N = Egg.N + 1; }
        static class Egg { static final int N = Hen.N + 1; }
        interface Loud { int N = ++count; int get(); }
        static class Silent implements Loud { public int get() { return N; } }
        static class Final { @Override protected void finalize() { count++; } }
        public static class Open { public int get() { return 1; } }
        static class Base { int get() { return 1; } }
        static class Counting extends Base { int get() { return count++; } }
        static native int unknown();
        static int modelled() { return 1; }
        static void set(Node node) { node.value = 1; }
        static void setNext(Node node) { node.next.value = 1; }
        static void link(Node first, Node second) { first.next = second; }
        static void linkAndSet(Node first, Node second) { first.next = root; second.next.value = 1; }
        static int apply(IntSupplier supplier) { return supplier.getAsInt(); }
        static int get(Base base) { return base.get(); }

        static int pureSum(int a, int b) { return Math.max(a, b) + (int) Math.sqrt(a); }
        static double impureRandom() { return Math.random(); }
        static long impureClock() { return System.nanoTime(); }
        static void impurePrint() { System.out.println(); }
        static Object readsStream() { return System.out; }
        static Object readsTarget(java.lang.invoke.MutableCallSite site) { return site.getTarget(); }
        static int pureFinal(Node node) { return node.key; }
        static int readsField(Node node) { return node.value; }
        static int impureVolatile(Node node) { return node.seen; }
        static int impureVolatileStatic() { return flag; }
        static int readsStatic() { return count; }
        static void impureStatic() { count = 1; }
        static int pureLength() { return TABLE.length; }
        static int readsElement() { return TABLE[0]; }
        static int[] pureArray() { int[] own = new int[1]; own[0] = 1; return own; }
        static void impureArray(int[] given) { given[0] = 1; }
        static void impureEither(int[] given, boolean c) { (c ? given : new int[1])[0] = 1; }
        static int[] readsCopy(int[] from) { int[] to = new int[1]; System.arraycopy(from, 0, to, 0, 1); return to; }
        static void impureCopy(int[] to) { System.arraycopy(new int[1], 0, to, 0, 1); }
        static class Sheep implements Cloneable { int age; Node friend; Sheep copy() throws Exception { return (Sheep) super.clone(); } }
        static final class Lamb extends Sheep {}
        static final class Mortal extends Sheep { @Override protected void finalize() { count++; } }
        static Object pureCopy() throws Exception { Sheep copy = new Sheep().copy(); copy.age++; return copy; }
        static Object readsCopy(Lamb lamb) throws Exception { Sheep copy = lamb.copy(); copy.age++; return copy; }
        static void impureThroughCopy(Lamb lamb) throws Exception { lamb.copy().friend.value++; }
        static Object impureMortalCopy(Mortal mortal) throws Exception { return mortal.copy(); }
        static int[] readsClone(int[] from) { return from.clone(); }
        static void readsOwn() { set(new Node()); }
        static void impureGiven(Node node) { set(node); }
        static void readsOwnChain() { Node own = new Node(); link(own, new Node()); setNext(own); }
        static void impureChain(Node node) { Node own = new Node(); link(own, node); setNext(own); }
        static void impureAlias() { Node own = new Node(); linkAndSet(own, own); }
        static void pureLock() { synchronized (new Object()) {} }
        static void impureLock(Object lock) { synchronized (lock) {} }
        static synchronized void impureSynchronized() {}
        static String pureText(String s, int i) { return new StringBuilder(s).append(i).append(s).toString() + s.charAt(i) + s.hashCode(); }
        static String impureText(Object o) { return "a" + o; }
        static void impureBuilder(StringBuilder text) { text.append(1); }
        static int pureList(Node node) {
          List<Node> list = new ArrayList<>();
          list.add(node);
          int sum = 0;
          for (Node each : list) sum += each.key;
          return sum;
        }
        static void impureElement(Node node) { List<Node> list = new ArrayList<>(); list.add(node); list.get(0).value++; }
        static void pureThrow(int i) { if (i < 0) throw new IllegalArgumentException("negative: " + i); }
        static void impureCaught(RuntimeException e) { try { throw e; } catch (RuntimeException same) { same.fillInStackTrace(); } }
        static int pureRecord(int i) { return new Point(i, i).hashCode(); }
        static int readsHash(Object o) { return System.identityHashCode(o); }
        static int pureSwitch(Colour colour) { switch (colour) { case RED: return 1; default: return Colour.values().length; } }
        static int pureLambda(int i) { return apply(() -> i + 1); }
        static int impureLambda() { return apply(() -> count++); }
        static IntSupplier pureUncalled() { return () -> count++; }
        static int impureAnyLambda(IntSupplier supplier) { return apply(supplier); }
        static int pureExact() { return get(new Base()); }
        static int impureAnyClass(Base base) { return get(base); }
        static int impureOpen(Open open) { return open.get(); }
        static int pureRecursion(int n) { return n < 2 ? n : pureRecursion(n - 1) + pureRecursion(n - 2); }
        static void impureRecursion(Node node, int n) { if (n > 0) impureRecursion(root, n - 1); else node.value = 1; }
        static int pureQuiet() { return Quiet.N; }
        static int impureNoisy() { return Noisy.twice(1); }
        static int impureHeir() { return Heir.half(1); }
        static int impureEarly() { return Early.N; }
        static int impureCycle() { return Hen.N; }
        static int impureInterface(Loud loud) { return loud.get(); }
        static void impureFinalizer() { new Final(); }
        static int impureNative() { return unknown(); }
        static int impureModelled() { return modelled(); }

        static int divide(int a, int b) { return a / b; }
        static int halve(int a) { return a / 2; }
        static int spin(int a) { while (a != 0) a += 2; return a; }
        static int point(int a) { return new Point(a, a).x(); }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;
  private static Moat moat;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    moat = open();
  }

  private static Moat open() {
    return Fixtures.cold(classes).models("test", "method A#modelled\n nothing").threads(2).open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @TestFactory
  Stream<DynamicTest> eachMethodHasThePurityOfItsName() {
    Map<String, Purity> byPrefix =
        Map.of("pure", Purity.PURE, "reads", Purity.READ_ONLY, "impure", Purity.IMPURE);
    return moat.methods("A").stream()
        .filter(method -> byPrefix.containsKey(prefixOf(method)))
        .map(
            method ->
                DynamicTest.dynamicTest(
                    method.name(),
                    () -> {
                      Purity expected = byPrefix.get(prefixOf(method));
                      List<String> why = why(method);
                      assertEquals(expected, moat.effects().of(method).purity(), why.toString());
                      assertEquals(expected == Purity.PURE, why.isEmpty());
                      assertFalse(why.toString().contains("bound"), why.toString());
                    }));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "impureStatic | [] [A#count] [*]",
        "impureGiven  | [] [A$Node#value] [p0]",
        "setNext      | [A$Node#next] [A$Node#value] [p0.*]",
        "impureArray  | [] [[]] [p0]",
        "impureLock   | [] [] [p0]",
        "readsOwn     | [A#count] [] []",
        "impureNative | [*] [*] [*]"
      })
  void theMemoryIsNamed(String method, String expected) {
    MethodEffects effects = moat.effects().of(method(method));
    assertEquals(expected, effects.reads() + " " + effects.writes() + " " + effects.modifies());
  }

  @ParameterizedTest
  @CsvSource({
    "pureSum, ''",
    "halve, ''",
    "divide, has an instruction that may throw",
    "spin, may loop",
    "pureRecursion, calls A.pureRecursion; is recursive",
    "point, ''",
    "pureFinal, has an instruction that may throw",
    "pureThrow, has an instruction that may throw"
  })
  void purityIsNoPromiseToReturn(String method, String obstacle) {
    assertEquals(Purity.PURE, moat.effects().of(method(method)).purity());
    assertEquals(obstacle.isEmpty(), moat.effects().of(method(method)).alwaysReturns());
    assertEquals(
        obstacle,
        moat.effects().whyMayNotReturn(method(method)).stream()
            .map(Trace.Step::text)
            .collect(Collectors.joining("; ")));
  }

  @Test
  void aTraceLeadsThroughCallsAndInitialisers() {
    assertEquals(
        List.of("calls A.setNext", "writes the field A$Node#value"), why(method("impureChain")));
    assertEquals(
        List.of("may initialise A$Noisy", "writes the static field A#count"),
        why(method("impureHeir")));
    assertEquals(List.of("calls A.unknown", "is native code"), why(method("impureNative")));
  }

  @Test
  void noAnswerDependsOnTheQuestionsBefore() {
    try (Moat other = open()) {
      Map<MethodId, MethodEffects> backwards = new HashMap<>();
      Lists.reverse(other.methods())
          .forEach(method -> backwards.put(method, other.effects().of(method)));
      assertEquals(moat.effects().ofInputs(), backwards);
    }
  }

  @Test
  void anEditReachesTheCallers(@TempDir Path edited) throws IOException {
    String source =
        "class B { static int n; static void inner() { %s } static void outer() { inner(); } }";
    Path before = Fixtures.compile(edited.resolve("before"), source.formatted(""));
    Path after = Fixtures.compile(edited.resolve("after"), source.formatted("n++;"));
    try (Moat program = Fixtures.cold(before).open()) {
      ProgramEffects effects = program.effects();
      assertEquals(Purity.PURE, effects.of(new MethodId("B", "outer", "()V")).purity());
      program.replaceClass(Files.readAllBytes(after.resolve("B.class")));
      assertEquals(List.of("B#n"), effects.of(new MethodId("B", "outer", "()V")).writes());
    }
  }

  private static String prefixOf(MethodId method) {
    return method.name().replaceFirst("[A-Z].*", "");
  }

  private static MethodId method(String name) {
    return moat.methods("A").stream()
        .filter(method -> method.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static List<String> why(MethodId method) {
    return moat.effects().whyNotPure(method).stream().map(Trace.Step::text).toList();
  }
}
