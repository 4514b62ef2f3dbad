package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import dev.moat.bench.generate.Suite;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/**
 * Generated programs give the same checksum, of their results and their exceptions, at every level
 * and with a profile. The properties {@code optimizer.stress}, {@code optimizer.general} and {@code
 * optimizer.seed} ask for more programs or for others.
 */
class GeneratedProgramsTest {
  private static final int BATCH = 1000;

  /** The words of the proofs that are counted apart from their pass. */
  private static final List<String> PROOFS =
      List.of("behind a test", "it is pure", "nothing uses it", "only on the paths where");

  private static final List<String> PASSES =
      List.of("sink", "view", "concat", "append", "format", "pattern", "defer", "pool");
  private static final long FIRST_SEED = Long.getLong("optimizer.seed", 0);

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private final Map<String, Integer> rewrites = new TreeMap<>();
  private final List<String> differences = new ArrayList<>();

  @Test
  void programsThatStrainTheRewrites() throws Exception {
    int count = Integer.getInteger("optimizer.stress", 200);
    for (int done = 0; done < count; done += BATCH) {
      Path home = Files.createDirectories(directory.resolve("stress" + done));
      List<Path> sources = new ArrayList<>(List.of(Subject.RESOURCES.resolve("Kit.java")));
      List<String> names = new ArrayList<>();
      for (long seed : seeds(done, count)) {
        String source = StressProgram.source("S" + seed, seed);
        sources.add(Files.writeString(home.resolve("S" + seed + ".java"), source));
        names.add("stress.S" + seed);
      }
      Path classes = Fixtures.compileFiles(home.resolve("classes"), sources);
      for (int i = 0; i < names.size(); i += 2) {
        markForJava8(classes.resolve(names.get(i).replace('.', '/') + ".class"));
      }
      compare(classes, names, done);
    }
    conclude();
    assertTrue(rewrites.getOrDefault("scalar", 0) > count, rewrites.toString());
    assertTrue(rewrites.keySet().containsAll(PASSES), rewrites.toString());
    assertTrue(rewrites.keySet().containsAll(PROOFS), rewrites.toString());
  }

  @Test
  void programsThatStrainTheAnalysis() throws Exception {
    int count = Integer.getInteger("optimizer.general", 10);
    for (int done = 0; done < count; done += BATCH) {
      Suite suite = Suite.of(FIRST_SEED + done, seeds(done, count).length);
      List<String> names = suite.programs().stream().map(made -> "gen." + made.name()).toList();
      compare(suite.compile(directory.resolve("general" + done)), names, done);
    }
    conclude();
    assertTrue(rewrites.getOrDefault("scalar", 0) > count, rewrites.toString());
  }

  /** Text is rewritten in other ways there. Nests aside, the JVM accepts a later javac's code. */
  private static void markForJava8(Path classFile) throws IOException {
    byte[] bytes = Files.readAllBytes(classFile);
    if (!new String(bytes, StandardCharsets.ISO_8859_1).contains("NestMembers")) {
      ByteBuffer.wrap(bytes).putInt(Integer.BYTES, Opcodes.V1_8);
      Files.write(classFile, bytes);
    }
  }

  private static long[] seeds(int done, int count) {
    return LongStream.range(done, Math.min(done + BATCH, count))
        .map(index -> FIRST_SEED + index)
        .toArray();
  }

  private void compare(Path classes, List<String> names, int done) throws Exception {
    Subject original = Subject.packed(classes);
    List<String> expected = checksums(original, names);
    World world = done / BATCH % 2 == 0 ? World.OPEN : World.CLOSED;
    try (Moat moat = Fixtures.warm(original.jar()).world(world).threads(4).open()) {
      for (Level level : Level.values()) {
        Subject optimized =
            original.optimized(moat, level, Protocols.builtIn(), classes.getParent());
        if (level == Level.STANDARD && done == 0) {
          assertSameOnOneThread(original, optimized, world);
        }
        compare(expected, optimized, names);
      }
      compare(expected, original.optimizedAsHot(moat, classes.getParent()), names);
    }
    System.out.println(done + names.size() + " programs, " + differences.size() + " differ");
  }

  private void compare(List<String> expected, Subject optimized, List<String> names)
      throws IOException, ReflectiveOperationException {
    for (Decision made : optimized.decisions()) {
      if (made.rewritten()) {
        rewrites.merge(
            PROOFS.stream().filter(made.reason()::contains).findFirst().orElse(made.pass()),
            1,
            Integer::sum);
      }
    }
    List<String> actual = checksums(optimized, names);
    for (int i = 0; i < names.size(); i++) {
      if (!expected.get(i).equals(actual.get(i))) {
        differences.add(names.get(i) + " in " + optimized.jar() + " gives " + actual.get(i));
      }
    }
  }

  private void assertSameOnOneThread(Subject original, Subject optimized, World world)
      throws IOException {
    MoatBuilder program = Fixtures.warm(original.jar()).world(world).threads(1);
    Subject alone = original.optimized(program, Level.STANDARD, Optimizer.SAME_RELEASE);
    assertEquals(alone.decisions(), optimized.decisions());
    assertEquals(-1, Files.mismatch(alone.jar(), optimized.jar()));
  }

  private static List<String> checksums(Subject subject, List<String> names)
      throws IOException, ReflectiveOperationException {
    List<String> checksums = new ArrayList<>();
    try (URLClassLoader loader = subject.loader()) {
      for (String name : names) {
        try {
          checksums.add(loader.loadClass(name).getMethod("run").invoke(null).toString());
        } catch (InvocationTargetException e) {
          checksums.add(e.getCause().toString());
        } catch (LinkageError e) {
          checksums.add(e.toString());
        }
      }
    }
    return checksums;
  }

  private void conclude() {
    System.out.println("rewrites at all levels: " + rewrites);
    assertEquals(List.of(), differences);
  }
}
