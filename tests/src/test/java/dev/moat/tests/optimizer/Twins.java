package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Moat;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** A class of examples, each named for its outcome, before and after optimising it as all hot. */
record Twins(String className, Subject original, Subject optimized) {
  static Twins of(String className, Path directory) throws IOException {
    String source = className.substring(className.indexOf('.') + 1) + ".java";
    Subject original = Subject.packed(Subject.classesOf(source, directory.resolve("classes")));
    try (Moat moat = original.program().open()) {
      return new Twins(className, original, original.optimizedAsHot(moat, directory));
    }
  }

  /**
   * For each example, that it behaves as before and has the outcome that its name starts with.
   *
   * @param outcomes the pass that rewrites such an example, or with {@code !} one that must not
   */
  Stream<DynamicTest> tests(Map<String, String> outcomes) throws IOException {
    return original.parse(className).methods.stream()
        .filter(method -> method.desc.equals("(I)Ljava/lang/Object;"))
        .map(method -> method.name)
        .map(name -> DynamicTest.dynamicTest(name, () -> check(name, outcomes)));
  }

  private void check(String name, Map<String, String> outcomes) throws Exception {
    try (URLClassLoader before = original.loader();
        URLClassLoader after = optimized.loader()) {
      assertEquals(results(before, name), results(after, name));
    }
    String outcome = outcomes.get(name.replaceFirst("[A-Z].*", ""));
    assertEquals(
        !outcome.startsWith("!"),
        optimized.passes(name).contains(outcome.replace("!", "")),
        optimized.log(name));
  }

  /** Read only after all calls, so that a result which was reused shows. */
  String results(ClassLoader loader, String name) throws Exception {
    Method example = loader.loadClass(className).getMethod(name, int.class);
    List<Object> results = new ArrayList<>();
    for (int n : new int[] {5, -1, 0, 6, 1, 2, 3, 4, 2}) {
      try {
        results.add(example.invoke(null, n));
      } catch (InvocationTargetException e) {
        Throwable thrown = e.getCause();
        results.add(thrown instanceof NullPointerException ? thrown.getClass() : thrown);
      }
    }
    return results.toString();
  }
}
