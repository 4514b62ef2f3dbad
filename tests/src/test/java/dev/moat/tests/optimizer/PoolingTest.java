package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.jar.Jar;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** The passes that need a profile: scratch objects from a pool, and pure calls made late. */
class PoolingTest {
  private static final String JOIN =
      """
      static String join(int n) {
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < n; i++) add(out, i);
        return out.toString();
      }
      """;
  private static final String ADD =
      "static void add(StringBuilder out, int n) { if (n > 0) add(out.append(n), n - 1); }";

  @TempDir static Path shared;
  private static Twins twins;
  private static Subject original;
  private static Subject optimized;

  @BeforeAll
  static void optimize() throws IOException {
    twins = Twins.of("scratch.Scratch", shared);
    original = twins.original();
    optimized = twins.optimized();
  }

  private static Subject asHot(Subject subject) throws IOException {
    try (Moat moat = subject.program().open()) {
      return subject.optimizedAsHot(moat, shared);
    }
  }

  @TestFactory
  Stream<DynamicTest> twins() throws IOException {
    return twins.tests(
        Map.of("pooled", "pool", "kept", "!pool", "deferred", "defer", "eager", "!defer"));
  }

  @Test
  void nothingIsPooledWithoutAProfile() throws IOException {
    assertEquals(List.of(), pools(original.optimized(Level.FULL)));
  }

  @Test
  void theJarGainsOneClassForJava6WithNoInitialiserToFail() throws IOException {
    List<String> pools = pools(optimized);
    assertEquals(1, pools.size());
    assertTrue(pools.get(0).startsWith("scratch/"), pools.get(0));
    ClassNode pool = optimized.parse(pools.get(0));
    assertEquals(Opcodes.V1_6, pool.version);
    assertTrue(pool.methods.stream().noneMatch(method -> method.name.equals("<clinit>")));
  }

  @Test
  void threadsShareNothing() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try (URLClassLoader before = original.loader();
        URLClassLoader after = optimized.loader()) {
      String expected = twins.results(before, "pooledRecursion");
      List<Callable<String>> runs =
          Stream.<Callable<String>>generate(() -> () -> twins.results(after, "pooledRecursion"))
              .limit(400)
              .toList();
      for (Future<String> run : threads.invokeAll(runs)) {
        assertEquals(expected, run.get());
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void thePoolKeepsNoClassLoaderAlive() throws Exception {
    WeakReference<ClassLoader> loader = usedOnce();
    for (int i = 0; i < 5 && loader.get() != null; i++) {
      System.gc();
    }
    assertNull(loader.get());
  }

  private static WeakReference<ClassLoader> usedOnce() throws Exception {
    try (URLClassLoader loader = optimized.loader()) {
      twins.results(loader, "pooledJoin");
      twins.results(loader, "pooledMatcher");
      return new WeakReference<>(loader);
    }
  }

  @Test
  void anOptimisedJarCanBeOptimisedAgain() throws Exception {
    try (URLClassLoader before = original.loader();
        URLClassLoader after = asHot(optimized).loader()) {
      assertEquals(twins.results(before, "pooledLent"), twins.results(after, "pooledLent"));
    }
  }

  @Test
  void aBuilderIsNotLentToCodeThatMayAskForItsCapacity(@TempDir Path directory) throws IOException {
    String asking = ADD.replace("append(n)", "append(out.capacity())");
    assertEquals(List.of("pool"), joined(directory.resolve("a"), ADD).passes("join"));
    assertEquals(List.of(), joined(directory.resolve("b"), asking).passes("join"));
  }

  @Test
  void aListThatIsGivenACapacityWhileItIsIteratedStillFails(@TempDir Path directory)
      throws IOException {
    String source =
        """
        class Grow {
          static int grow(int n) {
            java.util.ArrayList<Integer> all = new java.util.ArrayList<>();
            for (int i = 0; i < n; i++) all.add(i);
            for (int each : all) all.ensureCapacity(each);
            return all.size();
          }
        }
        """;
    assertFalse(asHot(Subject.compiled(directory, source)).passes("grow").contains("pool"));
  }

  @Test
  void aClassThatMayBeDefinedElsewhereGetsNoPool(@TempDir Path directory) throws IOException {
    String defining =
        "static void copy(byte[] bytes) throws Exception {"
            + " java.lang.invoke.MethodHandles.lookup().defineClass(bytes); }";
    Subject subject = joined(directory, ADD + defining);
    assertFalse(subject.passes("join").contains("pool"), subject.log("join"));
  }

  private static Subject joined(Path directory, String members) throws IOException {
    return asHot(Subject.compiled(directory, "class Join {" + JOIN + members + "}"));
  }

  private static List<String> pools(Subject subject) {
    return Jar.read(subject.jar()).classes().keySet().stream()
        .filter(name -> name.contains("ScratchPool"))
        .toList();
  }
}
