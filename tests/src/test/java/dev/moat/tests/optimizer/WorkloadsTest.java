package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.moat.optimizer.Level;
import dev.moat.tests.Fixtures;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The hot loops of the benchmark allocate only what they must, before any JIT has helped. */
class WorkloadsTest {
  private static final int TURNS = 2_000;

  /** The copy that {@code defensiveCopy} publishes: a header and a hundred elements. */
  private static final int PUBLISHED_BYTES = 416;

  @Test
  void eachTurnAllocatesWhatIsNeeded(@TempDir Path directory) throws Exception {
    List<Path> sources = Fixtures.filesBelow(Path.of("../bench/workloads"));
    Subject original = Subject.packed(Fixtures.compileFiles(directory.resolve("classes"), sources));
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int workloads = 0;
    try (URLClassLoader before = original.loader();
        URLClassLoader after = original.optimized(Level.STANDARD).loader()) {
      for (String name : List.of("workloads.Values", "workloads.Containers")) {
        for (Method workload : after.loadClass(name).getDeclaredMethods()) {
          if (!Modifier.isPublic(workload.getModifiers())) {
            continue;
          }
          Method reference = before.loadClass(name).getMethod(workload.getName(), int.class);
          assertEquals(reference.invoke(null, TURNS), workload.invoke(null, TURNS));
          long start = thread.getCurrentThreadAllocatedBytes();
          workload.invoke(null, TURNS);
          double perTurn = (double) (thread.getCurrentThreadAllocatedBytes() - start) / TURNS;
          int needed = workload.getName().equals("defensiveCopy") ? PUBLISHED_BYTES : 0;
          assertTrue(perTurn <= needed + 1, workload.getName() + " allocates " + perTurn);
          workloads++;
        }
      }
    }
    assertEquals(15, workloads);
  }
}
