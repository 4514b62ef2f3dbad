package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/** Mistakes in how a program is given, which no command passes over in silence. */
class WarningsTest {
  private static final int MAJOR_VERSION_OFFSET = 7;

  @TempDir Path temp;
  private Path app;
  private Path library;

  @BeforeEach
  void compile() throws IOException {
    app =
        Fixtures.compile(
            temp.resolve("app"),
            "package p; class App { static int run() { return q.Library.size(); } }",
            "package q; public class Library { public static int size() { return 1; } }");
    library = Files.createDirectories(temp.resolve("target/classes"));
    Files.move(app.resolve("q"), library.resolve("q"));
  }

  @Test
  void aWholeProgramGetsNoWarning() {
    assertEquals("", analyze("--classpath", library, "--world", "closed").err());
  }

  @Test
  void aMissingClassIsNamed() {
    assertMentions(analyze().err(), "missing class q.Library", "--classpath");
  }

  @Test
  void anEntryWithoutClassesGetsAHint() throws IOException {
    Path jars = Files.createDirectory(temp.resolve("lib"));
    Fixtures.pack(library, jars.resolve("library.jar"));
    Path sources =
        Files.write(temp.resolve("sources.jar"), Fixtures.zip(Map.of("q/L.java", new byte[1])));
    assertMentions(analyze("--classpath", jars).err(), jars.resolve("*").toString());
    assertMentions(analyze("--classpath", library.getParent()).err(), "did you mean " + library);
    assertMentions(analyze("--classpath", sources).err(), sources + ": ", "it holds sources");
  }

  @Test
  void aClassNewerThanTheJdkPointsToTheOption() throws IOException {
    byte[] bytes = Files.readAllBytes(app.resolve("p/App.class"));
    assumeTrue(Runtime.version().feature() < 26);
    bytes[MAJOR_VERSION_OFFSET] = Opcodes.V26;
    Files.write(app.resolve("p/App.class"), bytes);
    assertMentions(analyze("--classpath", library).err(), "p.App needs Java 26", "--jdk");
  }

  @Test
  void everyCommandFirstSaysThatAClosedWorldIsReopened() throws IOException {
    Path jar = Fixtures.pack(app, temp.resolve("app.jar"));
    List<List<Object>> commands =
        List.of(
            List.of("analyze"),
            List.of("analyze", "--format", "json"),
            List.of("check"),
            List.of("explain", "--method", "p.App#run"),
            List.of("scope", "--boundary", "p.App#run"),
            List.of("optimize", "--output", temp.resolve("out.jar")));
    for (List<Object> command : commands) {
      List<Object> words = new ArrayList<>(command);
      words.addAll(List.of(jar, "--world", "closed", "--cache", temp.resolve("cache")));
      assertMentions(
          Invocation.of(words.toArray()).err().lines().findFirst().orElse(""),
          "treated as open",
          "q.Library");
    }
    String top = analyze("--world", "closed").out().lines().limit(2).collect(Collectors.joining());
    assertMentions(top, "reopened", "q.Library");
    assertFalse(top.contains("closed world"), top);
  }

  private Invocation analyze(Object... options) {
    return Invocation.of(
        Stream.concat(Stream.of("analyze", app, "--no-cache"), Stream.of(options)).toArray());
  }

  private static void assertMentions(String text, String... parts) {
    Stream.of(parts).forEach(part -> assertTrue(text.contains(part), text));
  }
}
