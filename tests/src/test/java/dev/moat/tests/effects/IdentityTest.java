package dev.moat.tests.effects;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.ClassVerdict;
import dev.moat.api.Moat;
import dev.moat.api.Trace;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A class named {@code Free...} needs no identity, one named {@code Closed...} only in a closed
 * world, and one named {@code Used...} in neither.
 */
class IdentityTest {
  private static final String SOURCE =
      """
      import java.lang.ref.WeakReference;
      import java.util.*;
      import java.util.function.*;
      public class A {
        record FreeInStatic(int x) {}
        static Object kept;
        static void keep() { kept = new FreeInStatic(1); if (kept == null) keep(); }
        record UsedFromStatic(int x) {}
        static Object locked;
        static void store() { locked = new UsedFromStatic(1); }
        static void lock() { synchronized (locked) {} }

        record FreeKey(int x) {}
        static boolean key() { Map<FreeKey, String> m = new HashMap<>(); m.put(new FreeKey(1), ""); return m.containsKey(new FreeKey(1)); }
        static final class UsedKey {}
        static void plainKey() { new HashSet<Object>().add(new UsedKey()); }
        record UsedIdentityKey(int x) {}
        static Map<Object, Object> identities = new IdentityHashMap<>();
        static void identityKey() { identities.put(new UsedIdentityKey(1), ""); }
        record UsedCopied(int x) {}
        static void copied() { Collections.newSetFromMap(new WeakHashMap<>()).addAll(List.of(new UsedCopied(1))); }
        static final class UsedInKeySet {}
        static void keySet() { Collection<Object> keys = java.util.concurrent.ConcurrentHashMap.newKeySet(); keys.add(new UsedInKeySet()); }
        static final class UsedByPredicate {}
        static boolean predicate() { UsedByPredicate one = new UsedByPredicate(); return Predicate.isEqual(one).test(null); }
        record UsedDescribed(int x) {}
        static final class Describes implements java.lang.constant.Constable {
          @SuppressWarnings({"unchecked", "rawtypes"}) public Optional describeConstable() { return Optional.of(new UsedDescribed(1)); }
          static void lock() { java.lang.constant.Constable c = new Describes(); Optional<?> o = c.describeConstable(); synchronized ((Object) o.get()) {} }
        }
        public interface Visible {}
        interface Task { void run(); }
        static void task() { Task task = () -> {}; synchronized (task) {} }
        record UsedWeak(int x) {}
        static Object weak() { return new WeakReference<>(new UsedWeak(1)); }
        record UsedHashed(int x) {}
        static int hashed() { ToIntFunction<Object> f = System::identityHashCode; return f.applyAsInt(new UsedHashed(1)); }

        static final class FreeElement { int x; }
        static int elements() { List<FreeElement> l = new ArrayList<>(); l.add(new FreeElement()); int n = 0; for (FreeElement e : l) n += e.x; return n; }
        static final class UsedElement {}
        static void fill(List<Object> list) { list.add(new UsedElement()); }
        static void drain() { List<Object> l = new ArrayList<>(); Iterable<Object> alias = l; fill(l); alias.forEach(e -> { synchronized (e) {} }); }
        static final class UsedInArray {}
        static boolean array(Object other) { Object[] a = new Object[1]; Object[][] b = {a}; b[0][0] = new UsedInArray(); return a[0] == other; }
        static final class UsedInVector {}
        static final class Peek extends Vector<Object> { void peek() { add(new UsedInVector()); synchronized (elementData[0]) {} } }
        static final class UsedClone {}
        static class Original { void copy() throws Exception { synchronized (clone()) {} } }
        static class Forged extends Original { protected Object clone() { return new UsedClone(); } }

        record FreeIdiom(int x) {}
        static boolean same(Object a, Object b) { return a == b || (a != null && a.equals(b)); }
        static int differ(FreeIdiom a, FreeIdiom b) { if (a != b && !b.equals(a)) return 1; return same(a, new FreeIdiom(2)) ? 2 : 3; }
        record UsedOtherOperand(int x) {}
        static boolean other(UsedOtherOperand a, UsedOtherOperand b, UsedOtherOperand c) { return a == b || a.equals(c); }
        static boolean others() { return other(new UsedOtherOperand(1), null, null); }
        record UsedOtherOutcome(int x) { int rank(UsedOtherOutcome b) { if (this == b) return 0; if (equals(b)) return 1; return 2; } }
        record UsedNegated(int x) { boolean twin(UsedNegated b) { return this != b && equals(b); } }
        static final class UsedIdiomWithoutEquals { boolean is(Object b) { return this == b || equals(b); } }
        static final class FreeShortcut {
          final int x = count;
          public boolean equals(Object o) { if (this == o) return true; return o instanceof FreeShortcut s && x == s.hashCode(); }
          public int hashCode() { return x; }
        }
        static int count;
        record UsedCounting(int x) { public boolean equals(Object o) { if (this == o) return true; count++; return o instanceof UsedCounting c && x == c.x; } }
        record UsedCountingFirst(int x) { public boolean equals(Object o) { count++; return o instanceof UsedCountingFirst c && x == c.x; } boolean is(Object o) { return Objects.equals(this, o); } }
        record UsedNever(int x) { public boolean equals(Object o) { return false; } boolean is(Object o) { return Objects.equals(this, o); } }
        record UsedNeverByIdiom(int x) { public boolean equals(Object o) { return false; } boolean is(Object o) { return this == o || equals(o); } }
        record FreeNeverAsked(int x) { public boolean equals(Object o) { return false; } }
        record UsedForeign(int x) { public boolean equals(Object o) { return o instanceof String; } void add() { new HashSet<Object>().add(this); } }
        record UsedNaN(double x) { public boolean equals(Object o) { return this == o || o instanceof UsedNaN n && x == n.x; } }
        record FreeNaN(double x, float y, double z) {
          public boolean equals(Object o) {
            if (this == o) return true;
            if (o == null || getClass() != o.getClass()) return false;
            FreeNaN n = (FreeNaN) o;
            return Double.compare(x, n.x) == 0 && Float.floatToIntBits(y) == Float.floatToIntBits(n.y()) && (Double.isNaN(z) ? Double.isNaN(n.z) : z == n.z);
          }
        }
        record UsedNull(String s) { public boolean equals(Object o) { return this == o || o instanceof UsedNull n && s.equals(n.s); } }
        record FreeNull(String s, String t, int[] u) {
          public boolean equals(Object o) { return this == o || o instanceof FreeNull n && (s == null ? n.s == null : s.equals(n.s)) && Objects.equals(t, n.t) && Arrays.equals(u, n.u); }
        }
        record FreeByClass(int x) { public boolean equals(Object o) { return this == o || o != null && getClass().equals(o.getClass()) && FreeByClass.class == o.getClass(); } }
        record UsedOtherField(int x, int y) { public boolean equals(Object o) { return this == o || o instanceof UsedOtherField f && x == f.y; } }
        // Known imprecision: a loop is not followed.
        record UsedLoop(int n) { public boolean equals(Object o) { if (this == o) return true; int i = 0; while (i < n) i = i + 1; return o instanceof UsedLoop; } }
        record UsedOrdered(int x) { int order(UsedOrdered o) { return Objects.compare(this, o, (a, b) -> 7); } }
        record UsedOrderedInArray(int x) { int order(UsedOrderedInArray[] o) { return Arrays.compare(new UsedOrderedInArray[] {this}, o, (a, b) -> 7); } }
        record UsedMismatched(int x) { int order(UsedMismatched[] o) { return Arrays.mismatch(new UsedMismatched[] {this}, o, (a, b) -> 7); } }
        static final class UsedEquals { public boolean equals(Object o) { return this == o; } }
        static final class UsedSuperHash { public int hashCode() { return super.hashCode(); } }
        static final class UsedText { String text() { return "a" + this; } }
        static final class FreeText { public String toString() { return ""; } String text() { return "a" + this; } }

        static final class UsedSynchronized { synchronized void run() {} }
        static final class UsedNotified { void run() { notify(); } }
        static final class UsedFinalizer { protected void finalize() { kept = null; } }
        static class UsedParent {}
        static final class UsedChild extends UsedParent { synchronized void run() {} }
        static final class UsedException extends RuntimeException {}
        enum UsedEnum { ONE }

        public record ClosedPublic(int x) {}
        record ClosedReturned(int x) {}
        public static Object give() { return new ClosedReturned(1); }
        record ClosedAdded(int x) {}
        public static void addTo(List<Object> list) { list.add(new ClosedAdded(1)); }
        record ClosedField(int x) {}
        public static Object visible = new ClosedField(1);
        record ClosedCompared(int x) {}
        public static boolean is(Object o) { return o.equals(new ClosedCompared(1)); }
        record ClosedPrinted(int x) { void print() { System.out.println(this); } }
        record ClosedSerial(int x) implements java.io.Serializable {}
      }
      """;

  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
  }

  @ParameterizedTest
  @EnumSource(World.class)
  void eachClassIsAsItsNameSays(World world) {
    try (Moat moat = Fixtures.cold(classes).world(world).open()) {
      List<String> wrong = new ArrayList<>();
      for (ClassVerdict verdict : moat.effects().ofInputClasses()) {
        String name = verdict.className();
        List<String> why = why(moat, name);
        assertEquals(verdict.identityFree(), why.isEmpty());
        boolean free = name.contains("Free") || (name.contains("Closed") && world == World.CLOSED);
        if (name.matches(".*(Free|Closed|Used).*") && verdict.identityFree() != free) {
          wrong.add(name + why);
        }
      }
      assertEquals(List.of(), wrong);
      assertEquals(
          List.of(
              "allocates A$UsedFromStatic",
              "it or its holder goes through the field A.locked",
              "it or its holder goes through the field A.locked",
              "locked"),
          why(moat, "A$UsedFromStatic"));
      assertEquals(
          List.of(
              "receives this",
              "compared by ==",
              "== may skip this equals, which for an object with the same fields may throw on a null field"),
          why(moat, "A$UsedNull"));
    }
  }

  @Test
  void inheritedFieldsCountForImmutability() {
    try (Moat moat = Fixtures.cold(classes).open()) {
      assertTrue(moat.effects().ofClass("A$FreeShortcut").immutable());
      assertFalse(moat.effects().ofClass("A$FreeElement").immutable());
      assertFalse(moat.effects().ofClass("A$UsedException").immutable());
      assertEquals(List.of(), moat.effects().whyNotImmutable("A$FreeShortcut"));
      assertEquals(
          "A$FreeElement has the field A$FreeElement.x, which is not final",
          moat.effects().whyNotImmutable("A$FreeElement").get(0).text());
      assertThrows(IllegalArgumentException.class, () -> moat.effects().ofClass("A$Absent"));
    }
  }

  @Test
  void anInterfaceStandsForAllThatImplementIt() {
    for (World world : World.values()) {
      try (Moat moat = Fixtures.cold(classes).world(world).open()) {
        assertEquals(world == World.CLOSED, moat.effects().ofClass("A$Visible").identityFree());
        assertFalse(moat.effects().ofClass("A$Task").identityFree());
      }
    }
  }

  private static List<String> why(Moat moat, String className) {
    return moat.effects().whyNotIdentityFree(className).stream().map(Trace.Step::text).toList();
  }
}
