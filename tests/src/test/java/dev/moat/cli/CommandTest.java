package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat analyze} and {@code moat explain}. */
class CommandTest {
  @TempDir Path temp;
  private Path classes;

  @BeforeEach
  void compile() throws IOException {
    classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            package a;
            final class B {
              static Object kept;
              static void keep(Object o) { kept = o; }
              static int[] make() { return new int[1]; }
              int run(long n, Object o) {
                keep(new Object());
                return make()[0];
              }
            }
            """);
  }

  @Test
  void jsonHasTheDocumentedFields() throws IOException {
    JsonNode json = analyze(classes, "--format", "json").json();
    String run = "'class':'a.B','method':'run','descriptor':'(JLjava/lang/Object;)I',";
    assertEquals(1, json.get("schema").asInt());
    assertEquals("open", json.get("world").asText());
    assertJson(
        "{"
            + run
            + "'offset':0,'file':'B.java','line':7,'kind':'object','type':'java.lang.Object','scope':'global','routes':['static'],"
            + "'state':'GlobalEscape','loop':'none','identity':true,'strategy':'heap','mutated':true,'locked':true}",
        json.at("/sites/1"));
    assertJson(
        "[{"
            + run
            + "'offset':10,'file':'B.java','line':8,'type':'int[]','origin':'a.B#make()[I@1','loop':'none'}]",
        json.get("captures"));
    assertJson(
        "{'name':'p1','scope':'frame','state':'NoEscape','contents':'frame','routes':[],'ownership':'borrowed','storedIn':[]}",
        json.at("/methods/3/params/1"));
  }

  @Test
  void theSummaryFitsAScreenAndSaysWhereToLook() {
    Invocation run =
        Invocation.of("analyze", Fixtures.corpus("junit-3.8.1"), "--cache", Fixtures.SHARED_CACHE);
    assertEquals(0, run.status());
    assertTrue(run.out().lines().count() <= 24, run.out());
    assertTrue(run.out().contains("See why: moat explain "), run.out());
  }

  @Test
  void explainPrintsFilesAndLines() {
    String out = explain(classes, "--method", "B#run").out();
    assertTrue(out.contains("B.run (B.java:7)   passed to B.keep"), out);
    assertTrue(out.contains("B.keep (B.java:4)  stored in the static field B.kept"), out);
  }

  @Test
  void explainListsTheMethodAsJimpleOrAsSource() throws IOException {
    String jimple = explain(classes, "--method", "B#run", "--sources", classes).out();
    assertTrue(Pattern.compile("7 ! +\\S+ = new java.lang.Object").matcher(jimple).find(), jimple);
    assertTrue(Pattern.compile("\\+ +\\S+ := @parameter1").matcher(jimple).find(), jimple);
    assertTrue(jimple.contains("+ stays in the frame"), jimple);
    String text =
        "\r\n".repeat(5) + "int run(long n, Object o) {\r\nkeep(\u001b);\r\nreturn make()[0];";
    Path sources =
        Files.write(
            temp.resolve("sources.jar"),
            Fixtures.zip(Map.of("a/B.java", text.getBytes(StandardCharsets.UTF_8))));
    String source = explain(classes, "--method", "B#run", "--sources", sources).out();
    for (String expected :
        List.of("parameters: +this +p1", "6   int run(", "7 ! keep(\\u001b);", "8 + return")) {
      assertTrue(source.contains(expected), source);
    }
    explain(classes, "--method", "B#run", "--sources", temp.resolve("absent"))
        .assertRefused("absent", "no such file");
    explain(classes, "--method", "B#run", "--takes", "B#keep:p1")
        .assertRefused("no reference parameter p1");
  }

  @Test
  void scopeSortsTheSitesUnderABoundary() throws IOException {
    JsonNode sites =
        command("scope", classes, "--boundary", "B#run", "--format", "json").json().get("sites");
    assertEquals(List.of("int[]", "java.lang.Object"), sites.findValuesAsText("type"));
    assertEquals(List.of("stays", "outlives"), sites.findValuesAsText("request"));
    assertTrue(
        command("scope", classes, "--boundary", "B#run")
            .out()
            .contains("int[] in B.make (B.java:5)"));
  }

  @Test
  void anInputThatCannotBeOpenedIsNamed() throws IOException {
    analyze(temp.resolve("absent.jar")).assertRefused("absent.jar", "no such file");
    analyze(Files.createFile(temp.resolve("empty.jar"))).assertRefused("empty.jar", "empty");
    analyze(Files.writeString(temp.resolve("text.jar"), "text"))
        .assertRefused("text.jar", "not a jar");
    analyze("jrt:/no.such").assertRefused("jrt:/no.such");
    analyze(classes, "--jdk", temp).assertRefused(temp, "not a JDK");
    analyze(classes, "--classpath", temp.resolve("lib.jar")).assertRefused("lib.jar");
  }

  @Test
  void badUsageIsRefused() throws IOException {
    Invocation.of().assertRefused("--help");
    analyze(classes, "--threads", "0").assertRefused("--threads");
    analyze(classes, "--world", "flat").assertRefused("flat");
    explain(classes, "--method", "a.B").assertRefused("CLASS#NAME");
    explain(classes, "--method", "a.B#walk").assertRefused("walk", "run");
    Path jar = Files.write(temp.resolve("a.jar"), Fixtures.zip(Fixtures.entries(classes, "")));
    analyze(jar, "--output", jar).assertRefused("also an input");
  }

  @Test
  void outputGoesToAFile() throws IOException {
    Path file = temp.resolve("report.txt");
    assertEquals("", analyze(classes, "--output", file).out());
    assertEquals(analyze(classes).out(), Files.readString(file));
  }

  @Test
  void textFromAJarCannotDriveTheTerminal() throws IOException {
    Path jar =
        Files.write(temp.resolve("odd.jar"), Fixtures.zip(Map.of("\u001b[2J.class", new byte[1])));
    String out = analyze(jar).out();
    assertTrue(out.contains("\\u001b[2J.class") && !out.contains("\u001b"), out);
  }

  private static void assertJson(String expected, JsonNode found) throws IOException {
    assertEquals(new ObjectMapper().readTree(expected.replace('\'', '"')), found);
  }

  private static Invocation analyze(Object... arguments) {
    return command("analyze", arguments);
  }

  private static Invocation explain(Object... arguments) {
    return command("explain", arguments);
  }

  private static Invocation command(String name, Object... arguments) {
    return Invocation.of(
        Stream.concat(Stream.of(name, "--no-cache"), Arrays.stream(arguments)).toArray());
  }
}
