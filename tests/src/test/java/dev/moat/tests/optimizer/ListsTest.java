package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.moat.api.Moat;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Real lists that are walked by index, and sized in advance. */
class ListsTest {
  private static final String COPY =
      """
      import java.util.*;
      public class Copy {
        public static Object copy(List<Object> source) {
          ArrayList<Object> all = new ArrayList<>();
          for (Object each : source) all.add(each);
          return all;
        }
      }
      """;

  @TempDir Path directory;

  @TestFactory
  Stream<DynamicTest> twins() throws IOException {
    return Twins.of("loops.Loops", directory)
        .tests(
            Map.of(
                "indexed",
                "iterate",
                "iterated",
                "!iterate",
                "sized",
                "presize",
                "unsized",
                "!presize"));
  }

  @Test
  void aCopyMakesOnlyItsListAndOneArray() throws Exception {
    List<Object> source = new ArrayList<>(Collections.nCopies(1000, ""));
    try (URLClassLoader loader = asHot(COPY).loader()) {
      Method copy = loader.loadClass("Copy").getMethod("copy", List.class);
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      assertEquals(source, copy.invoke(null, source));
      long before = threads.getCurrentThreadAllocatedBytes();
      copy.invoke(null, source);
      long bytes = threads.getCurrentThreadAllocatedBytes() - before;
      // Growing takes three times the final array.
      assertTrue(bytes < 9L * source.size(), bytes + " bytes");
    }
  }

  @Test
  void noListIsSizedInAProgramThatCouldTell() throws IOException {
    String telling = COPY.replace("return all;", "all.ensureCapacity(5); return all;");
    assertEquals(List.of("iterate"), asHot(telling).passes("copy"));
  }

  private Subject asHot(String source) throws IOException {
    Subject subject = Subject.compiled(directory, source);
    try (Moat moat = subject.program().open()) {
      return subject.optimizedAsHot(moat, directory);
    }
  }
}
