package dev.moat.tests.lsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.Gson;
import dev.moat.tests.Fixtures;
import dev.moat.tests.types.ConditionalProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jetbrains.kotlin.cli.common.ExitCode;
import org.jetbrains.kotlin.cli.jvm.K2JVMCompiler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;
import org.objectweb.asm.tree.ClassNode;

/** Where hints stand, and what hovers say. */
class HintsTest {
  private static final String ESCAPING =
      """
      package a;
      public class B {
        static Object kept;
        static void keep(Object it) {
          kept = it;
        }
        static void run() {
          keep(new Object());
        }
      }
      """;

  @TempDir Path root;

  private void assertView(String view, Path file, String options) throws Exception {
    try (Client client = Client.start(root, options)) {
      client.open(file);
      assertEquals(view, client.view(file));
      assertEquals(List.of(), client.messages);
    }
  }

  @Test
  void aHintStandsAtItsExpressionOrElseAtTheEndOfItsLine() throws Exception {
    String view =
        """
        package a;
        import java.util.function.IntSupplier;
        public final class B {
          static Object kept;
          Object held = «caller (param)»new Object();
          B() {}
          B(int unused) {}
          static final class P { int x; }
          static P make()«→ fresh» { return «caller (return)»new P(); }
          static int two() {
            /* new P() 😀 */ P a = «frame (scalar)»new P(), b = «global (static)»new P(); // new P()
            kept = b;
            String text = "new P() \\" {";
            Object wrapped =
                «frame (scalar)»new Object();
            return a.x + «captures B$P»make().x;
          }
          static void all(«owned»Object... all) { kept = all; }
          static void implicit() {
            all(new Object[0], null); // two arrays«Object[]: global (static)»
          }
          static IntSupplier lambda(int n)«→ fresh» {
            return «caller (return)»() -> {
              return «frame (scalar)»new P().x + n;
            };
          }
          static Object pick(
              «borrowed»java.util.Map<String, int[]> unused, long skip,
              «owned»final Object chosen)«→ alias of chosen» {
            return chosen;
          }
          void leak() { kept = this; }«this: owned»
          static void pick(«borrowed»Object other) {
            kept = «global (static)»new Object() {
              int[] inside()«→ fresh» { return «caller (return)»new int[2]; }
            };
          }
          final class Inner {
            Inner(«borrowed»P lent, «owned»P given) { kept = given; }
          }
        }
        """;
    assertView(view, new Project(root).build(view), "{}");
  }

  @Test
  void conditionsAreShownBesideTheVerdictUntilTheyAreAssumed() throws Exception {
    Path file = new Project(root).build(ConditionalProgram.SOURCE);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      String view = client.view(file);
      assertTrue(view.contains("«global (unknown-call), conditionally frame»new long[1]"), view);
      assertTrue(view.contains("«conditionally captures int[]»"), view);
      String hover = client.hover(file, "new long[1]");
      assertTrue(hover.replace("`", "").contains(ConditionalProgram.CONDITION), hover);
    }
    try (Client client = Client.start(root, "{\"trust\": \"fields\"}")) {
      client.open(file);
      assertTrue(client.view(file).contains("«captures int[]»"));
    }
    try (Client client = Client.start(root, "{\"world\": \"closed\", \"entries\": [\"a.B\"]}")) {
      client.open(file);
      assertTrue(client.view(file).contains(", unreachable»new char[1]"));
    }
  }

  @Test
  void sitesThatRunOutOfOrderAreNotSwapped() throws Exception {
    String view =
        """
        package a;
        public class B {
          static Object kept;
          static final class P { int x; }
          static int keep(«owned»Object it) { kept = it; return 1; }
          static void update(int n) {
            for (int i = 0; i < n;
                 kept = new P())«B$P: global (static)»
              n -= new P().x;«B$P: frame (scalar)»
          }
          static Object length()«→ fresh» {
            return new int[«int[]: global (static)»
                keep(new int[1])];«int[]: caller (return)»
          }
          static void table() {
            Object[] all = {«Object[]: frame (scalar)»
              «frame (scalar)»new P(),
              kept = «global (static)»new P()
            };
          }
        }
        """;
    assertView(view, new Project(root).build(view), "{}");
  }

  @Test
  void codeThatTheCompilerDroppedHasNoHint() throws Exception {
    String view =
        """
        package a;
        public class B {
          static final boolean debug = false;
          static Object kept;
          static final class P { int x; }
          static void all(«borrowed»int... all) {}
          static void varargs() {
            if (debug) kept = new int[1]; all(2);«int[]: frame (scalar)»
            all(debug ? (kept = new int[1]).hashCode() : 0);«int[]: frame (scalar)»
            if (debug) {
              kept = new int[1]; } all(2);«int[]: frame (scalar)»
          }
          static void copied(int n) {
            try { n /= n; } finally {
              if (debug) kept = new P(); else n += new P().x;«B$P: frame (scalar)»
            }
            if (n > 0) kept = «global (static)»new P();
          }
        }
        """;
    assertView(view, new Project(root).build(view), "{}");
  }

  @Test
  void hintsFollowEditsAndLeaveLinesThatChanged() throws Exception {
    String built =
        """
        package a;
        public class B {
          static Object kept;
          static void stays() {
            Object it = «frame (scalar)»new Object();
          }
          static void leaves() {
            Object it = «global (static)»new Object();
            kept = it;
            kept = «global (static)»new int[1];
            kept = «global (static)»new long[1];
          }
        }
        """;
    String edited =
        """
        package a;
        // A new line.
        public class B {
          static Object kept;
          static void added() {
            Object it = new Object();
          }
          static void stays() {
                Object it = «frame (scalar)»new Object(); // indented
          }
          static void leaves() {
            Object it = «global (static)»new Object();
            kept = it;
            kept = new int[2];
            /*
            kept = new long[1];
            */
          }
        }
        """;
    Path file = new Project(root).build(built);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      assertEquals(built, client.view(file));
      assertEquals(1, client.hints(file, 4, 5).size());
      client.type(file, Project.withoutHints(edited).replace("\n", "\r\n"));
      assertEquals(edited, client.view(file));
      client.type(file, "");
      assertEquals(List.of(), client.hints(file, 0, 99));
      client.type(file, Project.withoutHints(built));
      assertEquals(built, client.view(file));
    }
  }

  @Test
  void aHoverHasTheTraceWithLinksToTheLinesAsTheyAreNow() throws Exception {
    Path file = new Project(root).build(ESCAPING);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      client.type(file, "\n" + ESCAPING);
      assertEquals(
          """
          **global**: this object `java.lang.Object` may be kept anywhere.

          By **static**, stored in a static field or a shared object:

          1. `B.run` [line 9](URI#L9): `allocates java.lang.Object`
          2. `B.run` [line 9](URI#L9): `passed to B.keep`
          3. `B.keep` [line 6](URI#L6): `stored in the static field B.kept`"""
              .replace("URI", Client.uri(file)),
          client.hover(file, "new Object"));
      String parameter = client.hover(file, "it)");
      assertTrue(parameter.startsWith("**owned**: `it` may be kept anywhere."), parameter);
      assertTrue(parameter.contains("#L6): `stored in the static field B.kept`"), parameter);
      assertEquals("", client.hover(file, "class B"));
    }
  }

  @Test
  void namesFromClassFilesStayText() throws Exception {
    Project project = new Project(root.resolve("a (b)"));
    Path file = project.build(ESCAPING);
    String name = "`<img src=x>\"'*](command:x)\u001b\n# ``";
    rewrite(project, "B.java", Map.of("a/B.kept", name));
    try (Client client = Client.start(root, "{}");
        Client plain = Client.connect().initialize(root, "{}", false)) {
      client.open(file);
      String hover = client.hover(file, "new Object");
      assertTrue(hover.contains("\\u0060<img src=x>\"'*](command:x)\\u001b\\u000a# "), hover);
      String markup =
          hover.replaceAll("`[^`\n]+`", "").replaceAll("\\[line \\d+]\\([^() ]+\\)", "");
      assertFalse(markup.matches("(?s).*[`<>\"'#()\u001b].*"), markup);
      plain.open(file);
      String text = plain.hover(file, "new Object");
      assertTrue(text.contains("3. B.keep line 5: stored in the static field B.`<img"), text);
      assertFalse(text.contains("\u001b") || text.contains("**"), text);
    }
  }

  @Test
  void kotlinSourcesMayLieAnywhereAndInlineCode() throws Exception {
    String view =
        """
        package a.b
        class P(val x: Int)
        var kept: Any? = null
        private inline fun twice(x: Int): Int = «frame (scalar)»P(x).x * 2
        fun P.keep(«borrowed»lent: P?, «owned»given: Any?) {«receiver: borrowed»
          kept = given
        }
        fun make(x: Int)«→ fresh»: P {
          val sum = twice(x)«P: frame (scalar)»
          return «caller (return)»P(sum)
        }
        """;
    Path file = new Project(root).write("src/main/kotlin/Shapes.kt", view);
    String library = Fixtures.corpus("kotlin-stdlib-2.2.21").toAbsolutePath().toString();
    String classes = root.resolve("build/classes/kotlin/main").toString();
    assertEquals(
        ExitCode.OK,
        new K2JVMCompiler()
            .exec(
                System.err,
                "-no-stdlib",
                "-no-reflect",
                "-nowarn",
                "-cp",
                library,
                "-d",
                classes,
                file.toString()));
    assertView(view, file, new Gson().toJson(Map.of("classpath", List.of(library))));
  }

  /** The class is javac's, with the lines that the Scala text has. */
  @Test
  void scalaHasPackageClausesAndParameterListsInRows() throws Exception {
    String view =
        """
        package a
        package b
        class B {
          def pick[T](«borrowed»lent: Map[T, T])(«owned»given: T)«→ alias of given»: T =
            given
          def make«→ fresh»: Object = «caller (return)»new Object
        }
        """;
    Project project = new Project(root);
    Path file = project.write("src/main/scala/B.scala", view);
    project.build(
        """
        package a;

        class B {
          Object pick(Object lent, Object given) {
            return given; }
          Object make() { return new Object(); }
        }
        """);
    byte[] bytes = Files.readAllBytes(rewrite(project, "B.scala", Map.of("a/B", "a/b/B")));
    Files.delete(project.classes().resolve("a/B.class"));
    Files.write(Files.createDirectory(project.classes().resolve("a/b")).resolve("B.class"), bytes);
    assertView(view, file, "{}");
  }

  @SuppressWarnings("deprecation")
  private static Path rewrite(Project project, String sourceFile, Map<String, String> names)
      throws IOException {
    Path file = project.classes().resolve("a/B.class");
    ClassNode node = new ClassNode();
    new ClassReader(Files.readAllBytes(file))
        .accept(new ClassRemapper(node, new SimpleRemapper(names)), 0);
    node.sourceFile = sourceFile;
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    return Files.write(file, writer.toByteArray());
  }
}
