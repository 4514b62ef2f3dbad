package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.bench.optimize.LinkClasses;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.ObjectStreamClass;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Mistakes that other optimisers have made. Those about null, bounds and store checks, and about
 * boxes of several widths, are among the examples.
 */
class TrapsTest {
  @TempDir Path directory;

  private Subject optimizedAlike(String... sources) throws Exception {
    Subject original = Subject.compiled(directory, sources);
    Subject optimized = original.optimized(Level.FULL);
    assertEquals(original.run("Main"), optimized.run("Main"));
    return optimized;
  }

  private static long count(MethodNode method, int opcode) {
    return Arrays.stream(method.instructions.toArray())
        .filter(instruction -> instruction.getOpcode() == opcode)
        .count();
  }

  private static boolean calls(MethodNode method, String name) {
    return Arrays.stream(method.instructions.toArray())
        .anyMatch(
            instruction -> instruction instanceof MethodInsnNode call && call.name.equals(name));
  }

  private static int size(MethodNode method) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    method.accept(size);
    return size.getMinSize();
  }

  @Test
  void classesAreInitialisedAsBeforeAndInTheSameOrder() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            public class Main {
              static String events = "";
              static int note(String event) { events += event + " "; return 1; }
              static class Base { static int ready = note("base"); }
              interface Face { int READY = note("face"); default void act() {} }
              static class Leaf extends Base implements Face {
                static int ready = note("leaf");
                int value;
                Leaf(int value) { this.value = value; }
              }
              static class Reader {
                static int ready = note("reader");
                static int read(Leaf leaf) { return leaf.value; }
              }
              static int work() { return Reader.read(new Leaf(note("argument"))) + note("end"); }
              public static String run() { work(); return events; }
            }
            """);
    assertEquals("base face leaf argument reader end ", optimized.run("Main"));
    assertEquals(0, ExamplesTest.allocations(optimized.method("Main", "work")));
  }

  @Test
  void aLockStaysWhereALocalAndASharedObjectMerge() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            public class Main {
              static final Main SHARED = new Main();
              static boolean held(boolean local) {
                synchronized (local ? new Main() : SHARED) { return Thread.holdsLock(SHARED); }
              }
              public static String run() { return held(true) + " " + held(false); }
            }
            """);
    assertEquals(1, count(optimized.method("Main", "held"), Opcodes.MONITORENTER));
  }

  @Test
  void whatIsPublishedStillComesFromAConstructor() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            public class Main {
              final int[] data;
              Main(int[] data) { this.data = data; }
              static Main published;
              static int[] four = {4};
              static int work(int n) {
                Main made = new Main(four);
                if (n == 3) published = made;
                return made.data[0];
              }
              public static int run() { return work(1) + work(3) + published.data[0]; }
            }
            """);
    MethodNode work = optimized.method("Main", "work");
    assertEquals(List.of("sink"), optimized.passes("work"));
    assertTrue(calls(work, "<init>"));
    assertEquals(0, count(work, Opcodes.PUTFIELD));
  }

  @Test
  void noLocalKeepsADeadObjectAlive() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            import java.lang.ref.WeakReference;
            public class Main {
              record Holder(Object held) {}
              static WeakReference<Object> watch;
              static Object make() { Object made = new Object(); watch = new WeakReference<>(made); return made; }
              static int use(Holder holder) { return holder.held().hashCode() - holder.held().hashCode(); }
              public static boolean run() {
                int zero = use(new Holder(make()));
                System.gc();
                return zero == 0 && watch.get() == null;
              }
            }
            """);
    MethodNode run = optimized.method("Main", "run");
    assertEquals(true, optimized.run("Main"));
    assertFalse(calls(run, "use"));
    assertTrue(count(run, Opcodes.ACONST_NULL) > 0, "the local is cleared");
  }

  @Test
  void absentClassesAreNotNeededForStackMaps() throws Exception {
    Path classes =
        Fixtures.compile(
            directory.resolve("classes"),
            """
            public class Main {
              static class Left {}
              static class Right {}
              record Point(int x) {}
              static Left left;
              static Right right;
              static int work(int n) {
                Object either = n > 1 ? left : right;
                return new Point(n).x() + (either == null ? 1 : 0);
              }
              public static int run() { return work(1) + work(2); }
            }
            """);
    Files.delete(classes.resolve("Main$Left.class"));
    Files.delete(classes.resolve("Main$Right.class"));
    Subject original = Subject.packed(classes);
    Subject optimized = original.optimized(Level.FULL);
    assertEquals(List.of("scalar"), optimized.passes("work"));
    assertEquals(original.run("Main"), optimized.run("Main"));
    assertEquals(LinkClasses.link(original.jar()), LinkClasses.link(optimized.jar()));
  }

  @Test
  void codeDoesNotCrossABoundaryThatItCannotSeeOver() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            package other;
            public class Secretive {
              private static int secret = 3;
              static int shy = 4;
              private final int value;
              public Secretive(int value) { this.value = value; }
              public int plain() { return value; }
              public int withPrivate() { return value + secret++; }
              public int withPackage() { return value + shy++; }
            }
            """,
            """
            public class Main {
              static int plain() { return new other.Secretive(1).plain(); }
              static int withPrivate() { return new other.Secretive(1).withPrivate(); }
              static int withPackage() { return new other.Secretive(1).withPackage(); }
              public static int run() { return plain() + withPrivate() + withPackage(); }
            }
            """);
    assertEquals(List.of("scalar"), optimized.passes("plain"));
    assertTrue(optimized.log("withPrivate").contains("secret is not accessible"));
    assertTrue(optimized.log("withPackage").contains("shy is not accessible"));
  }

  @Test
  void aVariantThatIsOutOfReachMovesToItsCallerWithoutWideningAccess() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            package other;
            public record Step(int by) {
              static int shy;
              public static int walk(Step step, int n) { return n == 0 ? 1 : walk(step, n - 1) + step.by; }
              public static int count(Step step, int n) { return n == 0 ? shy++ : count(step, n - 1) + step.by; }
            }
            """,
            """
            import other.Step;
            public class Main {
              static int open(int n) { return Step.walk(new Step(n), n); }
              static int closed(int n) { return Step.count(new Step(n), n); }
              public static int run() { return open(3) + closed(4); }
            }
            """);
    assertEquals(0, count(optimized.method("Main", "open"), Opcodes.NEW));
    assertTrue((optimized.method("Main", "walk$moat0").access & Opcodes.ACC_PRIVATE) != 0);
    assertEquals(1, count(optimized.method("Main", "closed"), Opcodes.NEW));
  }

  @Test
  void aVariantInAnotherClassStillInitialisesTheOriginal() throws Exception {
    Subject optimized =
        optimizedAlike(
            "package other; public class Log { public static String text = \"\"; }",
            """
            package other;
            public class Walker {
              public static int ready = (Log.text += "walker").length();
              public static int walk(int[] by, int n) { return n == 0 ? 1 : walk(by, n - 1) + by[0]; }
            }
            """,
            """
            public class Main {
              public static String run() { return other.Walker.walk(new int[] {2}, 3) + other.Log.text; }
            }
            """);
    assertEquals(0, count(optimized.method("Main", "run"), Opcodes.NEWARRAY));
  }

  @Test
  void aRecursiveVariantInAnotherClassInitialisesTheOriginalOnce() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            package other;
            public class Walker {
              static { System.getProperty("walker"); }
              public static int walk(int[] by, int n) { return n == 0 ? 1 : walk(by, n - 1) + by[0]; }
            }
            """,
            """
            public class Main {
              public static int run() { return other.Walker.walk(new int[] {2}, 3); }
            }
            """);
    assertEquals(0, count(optimized.method("Main", "walk$moat0"), Opcodes.NEW));
  }

  @Test
  void aStringThatIsOnlyCopiedIntoItsNextSelfCausesNoFault() throws Exception {
    optimizedAlike(
        """
        public class Main {
          public static int run() {
            String text = "a".repeat(2);
            for (int i = 0; i < 3; i++) text = new StringBuilder().append(text).toString();
            return 1;
          }
        }
        """);
  }

  @Test
  void kotlinsNullCheckStaysForNullAndNeedsNoObject() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            package kotlin.jvm.internal;
            public class Intrinsics {
              public static void checkNotNullParameter(Object value, String name) {
                if (value == null) throw new IllegalStateException(name + Thread.currentThread().getStackTrace()[1].getMethodName());
              }
            }
            """,
            """
            public record Main(int x) {
              static int work(int n) {
                Main made = n > 0 ? new Main(n) : null;
                kotlin.jvm.internal.Intrinsics.checkNotNullParameter(made, "made");
                return made.x;
              }
              public static String run() {
                try { return "" + work(1) + work(0); } catch (IllegalStateException e) { return e.getMessage() + work(2); }
              }
            }
            """);
    assertEquals(0, count(optimized.method("Main", "work"), Opcodes.NEW));
  }

  @Test
  void arithmeticOnAMergedObjectGoesIntoTheBranches() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            public record Main(long x, long y) {
              static long area(int n) {
                Main made = n % 3 == 0 ? new Main(n, 1) : new Main(2, n);
                return made.x * made.y;
              }
              public static long run() { return area(3) * 100 + area(4); }
            }
            """);
    assertEquals(2, count(optimized.method("Main", "area"), Opcodes.LMUL));
  }

  @Test
  void codeThatAsksWhoCallsItKeepsItsFrame() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            import java.lang.invoke.MethodHandles;
            public class Main {
              static class Asker {
                String lookup() { return MethodHandles.lookup().lookupClass().getName(); }
                String trace() { return new Throwable().getStackTrace()[0].getMethodName(); }
                String indirect() { return caller(); }
              }
              static String caller() {
                return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass().getName();
              }
              public static String run() {
                return new Asker().lookup() + " " + new Asker().trace() + " " + new Asker().indirect();
              }
            }
            """);
    assertEquals("Main$Asker trace Main$Asker", optimized.run("Main"));
  }

  @Test
  void noMethodGrowsPastWhatHotSpotCompiles() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            public class Main {
              record Point(long x) { long mix() { return (x * 31 + x / 7) * (x ^ 12345) + x %% 11 - x * x * x; } }
              static long seed = 1;
              public static long run() {
                for (int i = 0; i < 2; i++) {
                  %s
                  %s
                }
                return seed;
              }
            }
            """
                .formatted(
                    "seed = seed * 31 + 7;".repeat(553),
                    "seed += new Point(seed).mix();".repeat(12)));
    assertTrue(size(optimized.method("Main", "run")) <= 8000);
    long inlined = count(optimized.method("Main", "run"), Opcodes.LREM);
    assertTrue(inlined > 0 && inlined < 12, inlined + " of 12 calls were inlined");
  }

  @Test
  void aConcatenationMayBeAnInternedStringAndABuilderNever() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
            import java.util.*;
            public class Main {
              static final List<int[]> ROWS = new ArrayList<>();
              static void fill(boolean keep, int count) {
                for (int i = 0; i < count; i++) {
                  int[] row = new int[64];
                  row[0] = i;
                  if (("" + keep) == "true") ROWS.add(row);
                }
              }
              static boolean built(boolean flag) {
                return new StringBuilder().append(flag).toString() == "true";
              }
              static boolean copied(String text) {
                return new StringBuilder().append(text).toString() == text;
              }
              public static String run() {
                fill(true, 3);
                return ROWS.stream().map(row -> row[0]).toList() + " " + built(true) + " " + copied("a");
              }
            }
            """);
    assertFalse(optimized.passes("fill").contains("reuse"));
    assertEquals(List.of("concat"), optimized.passes("built"));
    assertEquals(List.of("concat"), optimized.passes("copied"));
  }

  @Test
  void aDefaultSerialVersionStaysAsItWas() throws Exception {
    Subject original =
        Subject.compiled(
            directory,
            """
            public class Main implements java.io.Serializable {
              record Point(int x) {}
              static int walk(Point p, int n) { return n == 0 ? p.x() : walk(p, n - 1) + 1; }
              static int state() { return Thread.State.values().length; }
              public static int run() { return walk(new Point(1), 3) + Other.run() + state(); }
            }
            class Other {
              static int run() { return Main.walk(new Main.Point(2), 3); }
            }
            """);
    Subject optimized = original.optimized(Level.FULL);
    assertEquals(original.run("Main"), optimized.run("Main"));
    assertTrue(optimized.parse("Main").methods.size() > original.parse("Main").methods.size());
    assertTrue(optimized.parse("Main").fields.size() > original.parse("Main").fields.size());
    assertEquals(serialVersion(original), serialVersion(optimized));
  }

  private static long serialVersion(Subject subject) throws Exception {
    try (URLClassLoader loader = subject.loader()) {
      return ObjectStreamClass.lookup(loader.loadClass("Main")).getSerialVersionUID();
    }
  }

  @Test
  void codeOfTheJdkAndTheClassPathIsNotCopied() throws Exception {
    Path classes =
        Fixtures.compile(
            directory.resolve("classes"),
            "public class Library { public int x; public int get() { return x; } }",
            """
            public class Main {
              static int library() { return new Library().get(); }
              static int jdk() { return new java.util.concurrent.atomic.AtomicInteger(3).get(); }
            }
            """);
    Path library = Files.createDirectory(directory.resolve("library"));
    Files.move(classes.resolve("Library.class"), library.resolve("Library.class"));
    Subject original = Subject.packed(classes);
    try (Moat moat = original.program().classPath(library).open()) {
      Subject optimized = original.optimized(moat, Level.FULL, Protocols.builtIn(), directory);
      for (String method : List.of("library", "jdk")) {
        assertTrue(calls(optimized.method("Main", method), "get"));
        assertTrue(optimized.log(method).contains("is not in the input"), optimized.log(method));
      }
    }
  }

  @Test
  void aCopyIsNeverItsOriginal() throws Exception {
    optimizedAlike(
        """
        public class Main {
          static Object kept;
          static boolean same() { int[] a = new int[20]; int[] copy = a.clone(); return a == copy; }
          static boolean hashed() { int[] a = new int[20]; int hash = a.hashCode(); kept = a.clone(); return kept.hashCode() == hash; }
          public static String run() { return same() + " " + hashed(); }
        }
        """);
  }

  @Test
  void aCallerSensitiveMethodReferenceStaysInItsClass() throws Exception {
    optimizedAlike(
        """
        public class Main {
          static Registry.Getter kept;
          public static String run() throws Exception {
            kept = Registry.register(new Registry.Key(1), Registry.class.getDeclaredField("secret"));
            return "" + kept.get(null);
          }
        }
        """,
        """
        public class Registry {
          private static int secret = 4;
          static int last;
          public interface Getter { Object get(Object holder) throws Exception; }
          public record Key(int id) {}
          public static Getter register(Key key, java.lang.reflect.Field field) { last = key.id(); return field::get; }
        }
        """);
  }

  @Test
  void anInstanceOfAClassThatFailedToInitialiseStillWorks() throws Exception {
    optimizedAlike(
        """
        public class Main {
          static Broken published;
          record Step(int size) {}
          static class Broken {
            static { published = new Broken(); if (published != null) throw new IllegalStateException(); }
            int walk(Step step, int depth) { return depth == 0 ? step.size() : walk(step, depth - 1) + 1; }
            int work() {
              int sum = 0;
              for (Thread.State state : Thread.State.values()) sum += walk(new Step(state.ordinal()), 2);
              return sum;
            }
          }
          public static String run() {
            try { new Broken(); } catch (ExceptionInInitializerError expected) { return "" + published.work(); }
            return "initialised";
          }
        }
        """);
  }

  @Test
  void aLoopWithInnerLoopsIsUnrolledWithoutAFault() throws Exception {
    Subject optimized =
        optimizedAlike(
            """
        import java.util.*;
        public class Main {
          static int work(int n) {
            List<Integer> list = new ArrayList<>();
            list.add(n);
            for (int i = 0; i < 2; i++) {
              for (int z : list) list.set(0, z + 1);
              if (n == 3) { list.add(0); for (int z : list) if (z == 1) list.add(3); }
            }
            return list.get(0);
          }
          public static String run() { return work(1) + " " + work(2); }
        }
        """);
    assertFalse(optimized.log("work").contains("NullPointerException"), optimized.log("work"));
  }

  @Test
  void anOverrideInAnOpenWorldIsStillCalled() throws Exception {
    Subject original =
        Subject.compiled(
            directory,
            """
            public class Main {
              public record Point(int x) {}
              public int read(Point p) { return p.x(); }
              public static int work(Main reader) { return reader.read(new Point(1)); }
            }
            """);
    assertTrue(calls(original.optimized(Level.FULL).method("Main", "work"), "read"));
    try (Moat moat = original.program().world(World.CLOSED).open()) {
      Subject closed = original.optimized(moat, Level.FULL, Protocols.builtIn(), directory);
      assertEquals(0, ExamplesTest.allocations(closed.method("Main", "work")));
    }
  }
}
