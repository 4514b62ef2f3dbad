package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.passes.Protocols;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** A profile confines the optimiser to the lines that allocate much. */
class HotCodeTest {
  private static final String POINT = "Hot$Point";
  private static final long MUCH = 1_000_000;

  @TempDir Path directory;
  private Subject original;

  @Test
  void onlyHotLinesChange() throws Exception {
    original = Subject.packed(Subject.classesOf("Hot.java", directory.resolve("classes")));
    Frame formatter = new Frame(new MethodId("java.lang.String", "format", "()V"), 0, 1);
    Subject optimized =
        optimize(
            List.of(
                sample(POINT, MUCH, start("Hot", "hot")),
                sample(POINT, 1, start("Hot", "cold")),
                sample(POINT, MUCH, start("Hot", "make"), start("Hot", "hotCaller")),
                sample("byte[]", MUCH, start("Hot", "make"), start("Hot", "coldCaller")),
                sample("java.util.Formatter", MUCH, formatter, start("Hot", "hotText")),
                sample(POINT, MUCH, start("Hot$Down", "next"), start("Hot", "hotChoice")),
                sample(POINT, MUCH, start("Hot", "partlyHot"))));

    assertEquals(original.run("Hot"), optimized.run("Hot"));
    assertEquals(
        List.of("hot", "hotCaller", "hotText", "hotChoice", "partlyHot"), rewritten(optimized));
    assertEquals(1, ExamplesTest.allocations(optimized.method("Hot", "partlyHot")));
    assertEquals(1, ExamplesTest.allocations(optimized.method("Hot", "cold")));
    assertTrue(
        optimized.log("hotChoice").endsWith("behind a test for Hot$Down"),
        optimized.log("hotChoice"));
  }

  @Test
  void theHottestMethodsGetTheGrowthThatIsAllowed() throws Exception {
    int count = 40;
    String methods =
        IntStream.range(0, count)
            .mapToObj(i -> "static String m" + i + "(int n) { return String.format(\"%d\", n); }\n")
            .collect(Collectors.joining());
    original = Subject.compiled(directory, "class Many {\n" + methods + "}");
    List<Entry> samples = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      samples.add(sample("byte[]", MUCH + i, start("Many", "m" + i)));
    }
    Subject optimized = optimize(samples);

    List<String> changed = rewritten(optimized);
    assertTrue(changed.size() > 5, changed.toString());
    assertEquals(
        IntStream.range(count - changed.size(), count).mapToObj(i -> "m" + i).toList(), changed);
    assertEquals(
        "method the whole method: hotter methods have used up the growth that is allowed",
        optimized.log("m0"));
  }

  private Subject optimize(List<Entry> samples) throws IOException {
    try (Moat moat = original.program().open()) {
      return original.optimized(
          moat,
          new Optimizer.Options(
              Level.STANDARD,
              Optimizer.SAME_RELEASE,
              Protocols.builtIn(),
              new AllocationProfile(samples)),
          directory);
    }
  }

  private static List<String> rewritten(Subject subject) {
    return subject.decisions().stream()
        .filter(Decision::rewritten)
        .map(made -> made.method().name())
        .distinct()
        .toList();
  }

  private static Entry sample(String type, long bytes, Frame... stack) {
    return new Entry(List.of(stack), type, bytes, false);
  }

  /** The first line of a method, at an offset that an agent has shifted. */
  private Frame start(String className, String name) throws IOException {
    MethodNode method = original.method(className, name);
    int line =
        Arrays.stream(method.instructions.toArray())
            .filter(LineNumberNode.class::isInstance)
            .mapToInt(number -> ((LineNumberNode) number).line)
            .min()
            .orElseThrow();
    return new Frame(new MethodId(className, name, method.desc), 999, line);
  }
}
