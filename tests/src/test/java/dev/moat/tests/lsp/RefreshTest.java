package dev.moat.tests.lsp;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.tests.Fixtures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/** Which classes are found, and what happens when they change. */
class RefreshTest {
  private static final String STAYS =
      """
      package a;
      public class B {
        static Object kept;
        static void run() {
          Object it = «frame (scalar)»new Object();
        }
      }
      """;
  private static final String LEAVES =
      STAYS.replace("Object it = «frame (scalar)»", "\n    kept = «global (static)»");

  @TempDir Path root;

  @Test
  void aClientThatWatchesIsToldToAskAgain() throws Exception {
    Project project = new Project(root);
    Path file = project.build(STAYS);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      assertEquals(STAYS, client.view(file));
      assertEquals(List.of("workspace/didChangeWatchedFiles"), client.registered);
      Client.await(client.refreshes::get, count -> count == 1);
      client.type(file, Project.withoutHints(LEAVES));
      project.build(LEAVES);
      client.notifyChange(project.classes());
      Client.await(client.refreshes::get, count -> count > 1);
      Client.await(() -> client.view(file), LEAVES::equals);
    }
  }

  @Test
  void pollingSurvivesNoClassesHalfAClassAndAClean() throws Exception {
    Project project = new Project(root);
    Path file = project.write("src/main/java/a/B.java", STAYS);
    Path compiled = project.classes().resolve("a/B.class");
    try (Client client = Client.connect().initialize(root, "{}", false)) {
      client.open(file);
      client.awaitMessage("Warning moat: no classes in any target/classes");
      assertEquals(List.of(), client.hints(file, 0, 99));

      project.build(STAYS);
      Client.await(() -> client.view(file), STAYS::equals);

      byte[] whole = Files.readAllBytes(compiled);
      Files.write(compiled, Arrays.copyOf(whole, whole.length / 2));
      client.awaitMessage("a/B.class of " + project.classes() + " cannot be checked");
      assertEquals(List.of(), client.hints(file, 0, 99));

      client.messages.clear();
      Files.move(root.resolve("target"), root.resolve(".cleaned"));
      client.awaitMessage("no classes");

      client.type(file, Project.withoutHints(LEAVES));
      project.build(LEAVES);
      Client.await(() -> client.view(file), LEAVES::equals);
      assertEquals(List.of(), client.registered);
      assertEquals(0, client.refreshes.get());
    }
  }

  @Test
  void aFileSavedSinceTheBuildHasHintsOnlyIfItsOldTextWasSeen() throws Exception {
    Project project = new Project(root);
    Path file = project.build(STAYS);
    String moved = "// One.\n// Two.\n" + STAYS;
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      assertEquals(STAYS, client.view(file));
      client.type(file, Project.withoutHints(moved));
      project.write("src/main/java/a/B.java", moved);
      Files.setLastModifiedTime(file, FileTime.from(Instant.now().plusSeconds(2)));
      Files.write(
          project.classes().resolve("C.class"),
          Fixtures.assemble("C", "java/lang/Object", code -> code.visitInsn(Opcodes.RETURN)));
      client.notifyChange(project.classes());
      Client.await(client.refreshes::get, count -> count > 1);
      assertEquals(moved, client.view(file));
    }
    try (Client late = Client.start(root, "{}")) {
      late.open(file);
      assertEquals(List.of(), late.hints(file, 0, 99));
      late.awaitDiagnostics(file, "stale@1");
    }
  }

  @Test
  void aClassLeftOverFromDeletedCodeHasNoHints() throws Exception {
    Project project = new Project(root);
    project.build("package a;\nclass B {\n class Gone { Object it = new int[1]; } }");
    Files.setLastModifiedTime(project.classes().resolve("a/B$Gone.class"), FileTime.fromMillis(0));
    Path file = project.build(STAYS);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      assertEquals(STAYS, client.view(file));
    }
  }

  @Test
  void mavenAndGradleModulesAreOneProgram() throws Exception {
    String caller =
        """
        package a;
        class Caller {
          void run() { B.lend(«frame (scalar)»new Object()); }
        }
        """;
    String callee = "package a;\nclass B { static void lend(«borrowed»Object it) {} }\n";
    Project core = new Project(root.resolve("libs/core"));
    Path library = core.build(callee);
    Path namesake = core.write("src/main/java/a/Caller.java", caller);
    Path file = new Project(root.resolve("web")).write("src/main/java/a/Caller.java", caller);
    Fixtures.compileFiles(
        root.resolve("web/build/classes/java/main"),
        List.of(file),
        "-cp",
        core.classes().toString());
    try (Client client = Client.start(root, "[]")) {
      for (Path each : List.of(file, library, namesake)) {
        client.open(each);
      }
      assertEquals(caller, client.view(file));
      assertEquals(callee, client.view(library));
      assertEquals(List.of(), client.hints(namesake, 0, 99));
      assertEquals(List.of(), client.messages);
    }
  }

  @Test
  void anInputMayBeAJar() throws Exception {
    Project project = new Project(root);
    Path file = project.build(STAYS);
    Files.write(root.resolve("app.jar"), Fixtures.zip(Fixtures.entries(project.classes(), "")));
    Files.delete(project.classes().resolve("a/B.class"));
    try (Client client = Client.start(root, "{inputs: [app.jar, gone.jar]}")) {
      client.open(file);
      assertEquals(STAYS, client.view(file));
      client.awaitMessage("gone.jar: no such file");
    }
  }
}
