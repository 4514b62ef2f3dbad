package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Paths as users write them, and text files as their editors save them. */
class UserFilesTest {
  @TempDir static Path temp;
  private static Path app;
  private static Path lib;

  @BeforeAll
  static void compile() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "package lib; public class Library { public static void look(Object o) {} }",
            "package app; class App { void run() { lib.Library.look(new Object()); } }");
    app =
        Files.write(
            temp.resolve("app.jar"),
            Fixtures.zip(Fixtures.entries(classes.resolve("app"), "app/")));
    lib = Files.createDirectories(temp.resolve("my libs, all"));
    Files.write(
        lib.resolve("look-1.jar"), Fixtures.zip(Fixtures.entries(classes.resolve("lib"), "lib/")));
    Files.writeString(lib.resolve("look-1.pom"), "no archive");
  }

  @Test
  void patternsAndListsMakeAClassPath() throws IOException {
    assertEquals("global", scope(app));
    String joined = app + File.pathSeparator + lib.resolve("look-1.jar");
    for (String entry :
        List.of(
            lib + "/*",
            lib + "/*.jar",
            lib + "/look-*.jar",
            "@" + Files.writeString(temp.resolve("joined.txt"), joined),
            "@"
                + Files.writeString(
                    temp.resolve("lines.txt"), "# Ours\r\n\r\n \"" + lib + "/*.jar\"\r\n"))) {
      assertEquals("frame", scope(app, "--classpath", entry), entry);
    }
  }

  @Test
  void theJarsOfAPatternHaveNoOrder() throws IOException {
    Path both = Files.createDirectory(temp.resolve("both"));
    Path looks = Files.copy(lib.resolve("look-1.jar"), both.resolve("look-1.jar"));
    String keeps =
        "package lib; public class Library { static Object k; public static void look(Object o) { k = o; } }";
    Path newer =
        Fixtures.pack(Fixtures.compile(temp.resolve("keeps"), keeps), both.resolve("look-2.jar"));
    assertEquals("frame", scope(app, "--classpath", looks + File.pathSeparator + newer));
    assertEquals("global", scope(app, "--classpath", both + "/*"));
  }

  @Test
  void patternsAndListsMakeInputs() throws IOException {
    assertEquals("frame", scope(app, lib + "/*.jar"));
    assertEquals(
        "frame",
        scope("@" + Files.writeString(temp.resolve("inputs.txt"), app + "\n" + lib + "/*")));
    Path empty = Files.writeString(temp.resolve("empty.txt"), "");
    analyze("@" + empty).assertRefused(empty, "no input");
    // Maven writes this for a project without dependencies.
    assertEquals("global", scope(app, "--classpath", "@" + empty));
  }

  @Test
  void mistakesGetAHint() {
    String advice = "separate paths with '" + File.pathSeparator + "'";
    analyze(app, "--classpath", app + "," + app).assertRefused(app + "," + app, advice);
    analyze(app, "--classpath", "a.jar,b.jar").assertRefused(advice);
    analyze(app, "--classpath", temp + "/*," + temp + "/*").assertRefused(advice);
    analyze(app + "," + app).assertRefused("an argument of its own");
    analyze(app, "--classpath", lib + "/*.war").assertRefused("*.war", "matches no file");
    analyze(app, "--classpath", temp + "/*/*.jar").assertRefused("only in the last name");
    analyze(app, "--classpath", "@" + temp.resolve("absent"))
        .assertRefused("absent", "no such file");
  }

  @ParameterizedTest
  @CsvSource({"windows-1252,false", "UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true"})
  void rulesAndModelsAreReadInAnyEncoding(String charset, boolean marked) throws IOException {
    String comment = (marked ? "\uFEFF" : "") + "# Caf\u00e9\r\n";
    Charset encoding = Charset.forName(charset);
    Path rules =
        Files.writeString(temp.resolve("rules"), comment + "no-allocation app.App#run", encoding);
    Invocation check = Invocation.of("check", app, "--no-cache", "--rules", rules);
    assertEquals(1, check.status(), check.err());
    assertTrue(check.out().contains("App.run must not allocate"), check.out());

    Path models =
        Files.writeString(
            temp.resolve("models"), comment + "method lib.Library#look\nnothing", encoding);
    assertEquals("frame", scope(app, "--models", models));
  }

  @Test
  void aNameInAnotherEncodingIsNeverTakenForAnother() throws IOException {
    Path rules =
        Files.writeString(
            temp.resolve("accent"), "no-allocation app.App#run\u00e9", StandardCharsets.ISO_8859_1);
    Invocation.of("check", app, "--no-cache", "--rules", rules).assertRefused(rules + ":1");
    Invocation.of("check", app, "--no-cache", "--rules", app).assertRefused(app, "not a text file");
  }

  private static String scope(Object... arguments) throws IOException {
    return analyze(arguments).json().at("/sites/0/scope").asText();
  }

  private static Invocation analyze(Object... arguments) {
    List<Object> words = new ArrayList<>(List.of("analyze", "--no-cache", "--format", "json"));
    words.addAll(List.of(arguments));
    return Invocation.of(words.toArray());
  }
}
