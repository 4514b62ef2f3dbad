package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Each method of {@code Examples.java} leaves what it says, and does the same at every level. */
class ExamplesTest {
  private static final String EXAMPLES = "examples.Examples";

  @TestFactory
  Stream<DynamicTest> examples(@TempDir Path directory) throws Exception {
    List<Path> source = List.of(Subject.RESOURCES.resolve("Examples.java"));
    Subject original = Subject.packed(Fixtures.compileFiles(directory.resolve("classes"), source));
    List<Subject> levels = new ArrayList<>();
    try (Moat moat = original.program().open()) {
      for (Level level : Level.values()) {
        levels.add(original.optimized(moat, level, Protocols.builtIn(), directory));
      }
    }
    return original.parse(EXAMPLES).methods.stream()
        .filter(method -> method.visibleAnnotations != null)
        .map(method -> DynamicTest.dynamicTest(method.name, () -> check(method, original, levels)));
  }

  private static void check(MethodNode example, Subject original, List<Subject> levels)
      throws Exception {
    List<String> behaviour = behaviour(original, example.name);
    for (Subject optimized : levels) {
      assertEquals(behaviour, behaviour(optimized, example.name), optimized.log(example.name));
    }
    Map<Object, Object> expected = new HashMap<>(Map.of("level", 2));
    List<Object> pairs = example.visibleAnnotations.get(0).values;
    for (int i = 0; i < pairs.size(); i += 2) {
      expected.put(pairs.get(i), pairs.get(i + 1));
    }
    Subject optimized = levels.get((Integer) expected.get("level"));
    String log = optimized.log(example.name);
    List<String> passes = optimized.passes(example.name);
    assertEquals(expected.get("value"), allocations(optimized.method(EXAMPLES, example.name)), log);
    assertTrue(!expected.containsKey("by") || passes.contains((String) expected.get("by")), log);
    assertFalse(passes.contains((String) expected.getOrDefault("notBy", "")), log);
  }

  /** The results and exceptions for some arguments, with the line that each exception came by. */
  private static List<String> behaviour(Subject subject, String name) throws Exception {
    List<String> results = new ArrayList<>();
    try (URLClassLoader loader = subject.loader()) {
      Method example = loader.loadClass(EXAMPLES).getMethod(name, int.class);
      for (int n = -1; n < 7; n++) {
        try {
          results.add(example.invoke(null, n).toString());
        } catch (InvocationTargetException e) {
          Throwable thrown = e.getCause();
          results.add(thrown instanceof NullPointerException ? "null pointer" : thrown.toString());
          Arrays.stream(thrown.getStackTrace())
              .filter(frame -> frame.getMethodName().equals(name))
              .forEach(frame -> results.add("line " + frame.getLineNumber()));
        }
      }
    }
    return results;
  }

  static int allocations(MethodNode method) {
    return (int)
        Arrays.stream(method.instructions.toArray()).filter(ExamplesTest::allocates).count();
  }

  private static boolean allocates(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      boolean boxes = call.name.equals("valueOf") && call.owner.matches(".*/(Integer|Long|Double)");
      return boxes || call.name.equals("clone") || call.name.matches("of|ofNullable|asList");
    }
    if (instruction instanceof InvokeDynamicInsnNode site) {
      return !site.desc.startsWith("()");
    }
    if (instruction instanceof TypeInsnNode typed && typed.getOpcode() == Opcodes.NEW) {
      return !typed.desc.endsWith("Exception");
    }
    return instruction.getOpcode() == Opcodes.NEWARRAY
        || instruction.getOpcode() == Opcodes.ANEWARRAY;
  }
}
