package dev.moat.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Moat;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.EscapeFacts;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.jar.ClassPatch;
import dev.moat.optimizer.lift.Lifter;
import dev.moat.optimizer.scalar.ScalarContext;
import dev.moat.optimizer.scalar.ScalarPass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The stages of the optimiser one at a time: lift, fold, scalar replacement and emit. */
class PipelineTest {
  private static final String SOURCE =
      """
      public class Sample {
        record Point(int x, int y) {}

        static Point last;

        public static int sum(int n) {
          int total = 0;
          for (int i = 0; i < n; i++) total += i;
          return total;
        }

        public static int divide(int n) {
          try {
            return 100 / n;
          } catch (ArithmeticException e) {
            return -1;
          }
        }

        public static int swap(int n) {
          int a = 1, b = 2;
          while (n-- > 0) { int old = a; a = b; b = old; }
          return 10 * a + b;
        }

        public static int constant(int n) {
          int six = 6;
          return six * 7 > 40 ? n + six : n / 0;
        }

        public static int local(int n) {
          Point p = new Point(n, 2);
          return p.x() * p.y();
        }

        public static int escapes(int n) {
          Point p = new Point(n, 2);
          last = p;
          return p.x() * p.y();
        }
      }
      """;

  private static final Map<String, byte[]> FILES = new TreeMap<>();
  private static Moat moat;
  private static Classes classes;

  private final DecisionLog log = new DecisionLog();

  @BeforeAll
  static void compile(@TempDir Path directory) throws IOException {
    Path source = Files.writeString(directory.resolve("Sample.java"), SOURCE);
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, "-proc:none", source.toString()));
    for (String name : List.of("Sample", "Sample$Point")) {
      FILES.put(name, Files.readAllBytes(directory.resolve(name + ".class")));
    }
    moat = Moat.builder().input(directory).noCache().open();
    classes = new Classes(moat.structure(), FILES, Set.of(), Optimizer.SAME_RELEASE);
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @Test
  void aLoopVariableBecomesAPhi() {
    assertEquals(
        """
        b0:
          v0 = parameter int
          goto -> b1
        b1:
          v1 = phi b0:0 b2:v3
          v2 = phi b0:0 b2:v4
          if_icmpge v2 v0 -> b3 b2
        b2:
          v3 = iadd v1 v2
          v4 = iadd v2 1
          goto -> b1
        b3:
          return v1
        """,
        IrText.of(Lifter.lift(method("sum"))));
  }

  @Test
  void aNodeThatMayThrowHasAnEdgeToItsHandler() {
    assertEquals(
        """
        b0:
          v0 = parameter int
          v1 = idiv 100 v0 catch java/lang/ArithmeticException b2
          goto -> b1
        b1:
          return v1
        b2:
          v2 = caught
          return -1
        """,
        IrText.of(Lifter.lift(method("divide"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum", "divide", "swap", "local"})
  void emittedCodeComputesWhatTheOriginalDid(String name) throws ReflectiveOperationException {
    Method method = method(name);
    ClassPatch patch = new ClassPatch(method.owner);
    patch.replace(method, Emitter.emit(Lifter.lift(method), method, classes));
    Map<String, byte[]> patched = new TreeMap<>(FILES);
    patched.put("Sample", patch.applyTo(FILES.get("Sample")));
    for (int n = 0; n < 4; n++) {
      assertEquals(run(FILES, name, n), run(patched, name, n));
    }
  }

  @Test
  void aBranchOnConstantsIsFolded() {
    assertEquals(
        """
        b0:
          v0 = parameter int
          v1 = iadd v0 6
          return v1
        """,
        IrText.of(folded(method("constant"))));
  }

  @Test
  void anObjectThatStaysLocalBecomesItsFields() {
    assertEquals(
        """
        b0:
          v0 = parameter int
          v1 = imul v0 2
          return v1
        """,
        IrText.of(scalarReplaced(method("local"))));
  }

  @Test
  void anObjectThatEscapesStaysAndTheLogSaysWhy() {
    Method method = method("escapes");
    assertEquals(IrText.of(folded(method)), IrText.of(scalarReplaced(method)));
    assertEquals(
        List.of("it is stored in Sample#last at line 38"),
        log.entries().stream().map(DecisionLog.Entry::reason).toList());
  }

  private static Method method(String name) {
    return classes.find("Sample").method(name, "(I)I");
  }

  private static Graph folded(Method method) {
    Graph graph = Lifter.lift(method);
    ConstantFolder.simplify(graph, method.owner, classes);
    return graph;
  }

  private Graph scalarReplaced(Method method) {
    PassContext context =
        new PassContext(
            classes,
            new EscapeFacts(moat, classes),
            new Callees(classes),
            Level.STANDARD.budget(),
            new Heat(null, Set.of()));
    ScalarContext scalar = new ScalarContext(context, FILES.values(), true);
    return ScalarPass.run(scalar, method, folded(method), method.size(), log);
  }

  private static Object run(Map<String, byte[]> files, String method, int argument)
      throws ReflectiveOperationException {
    ClassLoader loader =
        new ClassLoader(null) {
          @Override
          protected Class<?> findClass(String name) {
            return defineClass(name, files.get(name), 0, files.get(name).length);
          }
        };
    return loader.loadClass("Sample").getMethod(method, int.class).invoke(null, argument);
  }
}
