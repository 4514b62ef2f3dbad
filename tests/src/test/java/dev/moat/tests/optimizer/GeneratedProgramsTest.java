package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.bench.generate.Suite;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URLClassLoader;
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

/**
 * Generated programs give the same checksum, of their results and their exceptions, at every level.
 * The properties {@code optimizer.stress}, {@code optimizer.general} and {@code optimizer.seed} ask
 * for more programs or for others.
 */
class GeneratedProgramsTest {
  private static final int BATCH = 1000;
  private static final List<String> PASSES =
      List.of("sink", "view", "concat", "append", "format", "pattern");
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
      compare(Fixtures.compileFiles(home.resolve("classes"), sources), names, done);
    }
    conclude();
    assertTrue(rewrites.getOrDefault("scalar", 0) > count, rewrites.toString());
    assertTrue(rewrites.keySet().containsAll(PASSES), rewrites.toString());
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

  private static long[] seeds(int done, int count) {
    return LongStream.range(done, Math.min(done + BATCH, count))
        .map(index -> FIRST_SEED + index)
        .toArray();
  }

  private void compare(Path classes, List<String> names, int done) throws Exception {
    Subject original = Subject.packed(classes);
    List<String> expected = checksums(original, names);
    World world = done / BATCH % 2 == 0 ? World.OPEN : World.CLOSED;
    try (Moat moat = original.program().cache(directory.resolve("cache")).world(world).open()) {
      for (Level level : Level.values()) {
        Subject optimized =
            original.optimized(moat, level, Protocols.builtIn(), classes.getParent());
        optimized.decisions().stream()
            .filter(Decision::rewritten)
            .forEach(made -> rewrites.merge(made.pass(), 1, Integer::sum));
        List<String> actual = checksums(optimized, names);
        for (int i = 0; i < names.size(); i++) {
          if (!expected.get(i).equals(actual.get(i))) {
            differences.add(names.get(i) + " in " + optimized.jar() + " gives " + actual.get(i));
          }
        }
      }
    }
    System.out.println(done + names.size() + " programs, " + differences.size() + " differ");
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
