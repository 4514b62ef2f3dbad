package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/** Rule files, baselines, pins and the formats of {@code moat check}. */
class CheckCommandTest {
  private static final String RULES = "no-allocation a.Hot#run\nno-escape a.Hot#keep:p0\n";

  @TempDir static Path cache;
  @TempDir Path temp;

  private Path classes;
  private Path baseline;

  @BeforeEach
  void name() {
    classes = temp.resolve("classes");
    baseline = temp.resolve("moat.baseline");
  }

  private void compile(String before, String run) throws IOException {
    Path source = Files.createDirectories(temp.resolve("src/a")).resolve("Hot.java");
    Files.writeString(
        source,
        """
        package a;
        public final class Hot {
          static Object kept;%s
          void run(int n) {
            %s
          }
          void keep(Object value) {}
          static void leak() { kept = new Object(); }
        }
        """
            .formatted(before, run));
    Fixtures.compileFiles(classes, List.of(source), "-g");
  }

  private Invocation check(String rules, Object... more) throws IOException {
    Path file = Files.writeString(temp.resolve("hot.rules"), rules);
    return Invocation.of(
        Stream.concat(
                Stream.of("check", classes, "--cache", cache, "--rules", file), Stream.of(more))
            .toArray());
  }

  private Invocation compare(String rules) throws IOException {
    return check(rules, "--baseline", baseline);
  }

  @Test
  void aMessageReadsLikeACompilers() throws IOException {
    compile("", "n++;");
    assertEquals(new Invocation(0, "no errors in 2 rules\n", ""), check(RULES));
    compile("", "leak();");
    Invocation run = check(RULES, "--sources", temp.resolve("src"));
    assertEquals(1, run.status());
    assertEquals(
        """
        /src/a/Hot.java:5: error: Hot.run must not allocate, but allocates Object [no-allocation]
            leak();
          /src/a/Hot.java:5: Hot.run: calls Hot.leak
          /src/a/Hot.java:8: Hot.leak: allocates java.lang.Object
          note: the rule is given at /hot.rules:1
          note: 'moat optimize' does not remove this allocation
          cause: Hot.leak allocates Object
            ignore-allocation a.Hot#leak under a.Hot#run
        1 error in 2 rules
        """,
        run.out().replace(temp.toString(), ""));
  }

  @Test
  void aRuleFileMeansTheSameHoweverItWasSaved() throws IOException {
    compile("", "leak();");
    Invocation plain = check(RULES);
    assertEquals(
        plain,
        check(
            "\uFEFF  No-Allocation \t a.Hot#run  # hot \r\n\r\n\u00a0\r\nno-escape a/Hot#keep(Ljava/lang/Object;)V:p0 "));
    assertEquals(plain, check("no-allocation a.Hot#ru*\nno-escape a.Hot#keep:p0"));
  }

  @Test
  void aRuleThatBindsNothingIsRefused() throws IOException {
    compile("", "");
    check("\nno-allocation a.Hot#walk").assertRefused("hot.rules:2", "declares no method walk");
    check("no-allocation a.Cold").assertRefused("hot.rules:1", "no readable class a.Cold");
    check("no-escape a.Hot#run:p0").assertRefused("no reference parameter p0");
    check("no-allocation a.Hot#keep:p0").assertRefused("cannot be about a parameter");
    check("takes-ownership a.Hot#keep").assertRefused("needs a parameter");
    check("never a.Hot#run").assertRefused("no-allocation", "'never'");
    check("no-escape a.Hot#run always").assertRefused("throwing-paths");
    assertTrue(check("").err().contains("found no rules"));
  }

  @Test
  void aBaselineSurvivesMovedLinesAndFailsOnlyWhatIsNew() throws IOException {
    compile("", "kept = new Object() {}; leak();");
    compare(RULES).assertRefused(baseline, "--update-baseline");
    assertEquals(0, check(RULES, "--baseline", baseline, "--update-baseline").status());

    String moved = "\n\n Object first = new Object() {};\n";
    compile(moved, "leak();\n\n kept = new Object() {};");
    Invocation same = compare(RULES);
    assertEquals("no errors in 2 rules; the baseline accepts 2 findings\n", same.out());
    Files.writeString(
        baseline,
        "\uFEFF\r\n" + Files.readString(baseline).replace(" ", "  ").replace("\n", " \r\n\r\n"));
    assertEquals(same, compare(RULES));

    compile(moved, "leak(); kept = new Object() {}; kept = new Object() {};");
    Invocation more = compare(RULES);
    assertEquals(1, more.status());
    assertTrue(more.out().contains("1 error in 2 rules"), more.out());

    compile(moved, "leak();");
    assertTrue(compare(RULES).out().contains("1 finding of the baseline fixed"));
  }

  @Test
  void aBaselineDoesNotExcuseAnEscapeThatGetsWorse() throws IOException {
    String rules = "no-escape a.Hot#run";
    compile(" Object field;", "field = new Object();");
    check(rules, "--baseline", baseline, "--update-baseline");
    assertEquals(0, compare(rules).status());
    compile("", "kept = new Object();");
    assertEquals(1, compare(rules).status());
  }

  @Test
  void aPinnedSiteFailsWhenItStartsToEscape() throws IOException {
    compile("", "kept = new int[n]; int[] mine = new int[n];");
    assertEquals(0, check("", "--baseline", baseline, "--update-baseline", "--pin").status());
    compile("\n", "int[] mine = new int[n];\n kept = new int[n]; kept = new int[n];");
    assertEquals(0, compare("").status());

    compile("", "kept = new int[n];\n int[] mine = new int[n];\n kept = mine;");
    Invocation run = compare("");
    assertEquals(1, run.status());
    assertTrue(
        run.out()
            .startsWith(
                "a/Hot.java:6: error: the new int[] in Hot.run was pinned as frame, but now escapes by static [pinned]"),
        run.out());

    check("", "--baseline", baseline, "--update-baseline");
    assertEquals("no errors in 0 rules and the pinned verdicts\n", compare("").out());
  }

  @Test
  void whatIsNoBaselineIsNeitherReadNorReplaced() throws IOException {
    compile("", "");
    Files.writeString(baseline, "my notes\n");
    check(RULES, "--baseline", baseline, "--update-baseline").assertRefused("not a baseline");
    assertEquals("my notes\n", Files.readString(baseline));
    Files.writeString(baseline, "moat-baseline 3\n");
    compare(RULES).assertRefused("moat.baseline:1", "version 2");
    Files.writeString(baseline, "moat-baseline 1\n<<<<<<< HEAD\n");
    compare(RULES).assertRefused("moat.baseline:2");
    check(RULES, "--update-baseline").assertRefused("needs --baseline");
  }

  @Test
  void noResultReplacesAFileThatIsRead() throws IOException {
    compile("", "");
    Path models = Files.writeString(temp.resolve("my.models"), "# mine\n");
    Path jar =
        Files.write(
            Files.createDirectory(temp.resolve("lib")).resolve("a.jar"),
            Fixtures.zip(Fixtures.entries(classes, "")));
    Invocation.of("analyze", classes, "--models", models, "-o", models)
        .assertRefused(models, "is also an input");
    Invocation.of("optimize", jar, "--models", models, "-o", models)
        .assertRefused(models, "is also an input");
    check(RULES, "--classpath", temp + "/lib/*", "-o", jar).assertRefused(jar, "is also an input");
    check(RULES, "--baseline", baseline, "--update-baseline", "-o", baseline)
        .assertRefused(baseline, "is also an input");
    assertEquals("# mine\n", Files.readString(models));
  }

  @Test
  void aClassThatCannotBeReadFails() throws IOException {
    compile("", "");
    Files.writeString(classes.resolve("a/Broken.class"), "broken");
    Invocation run = check(RULES);
    assertEquals(1, run.status());
    assertTrue(run.out().startsWith("a/Broken.class: error:"), run.out());
  }

  @Test
  void sarifFitsItsSchemaAndHasTheTrace() throws IOException {
    compile("", "leak();");
    JsonNode result = sarif(check(RULES, "--format", "sarif")).at("/runs/0/results/0");
    assertEquals("no-allocation", result.get("ruleId").asText());
    assertEquals(
        "a/Hot.java", result.at("/locations/0/physicalLocation/artifactLocation/uri").asText());
    assertEquals(
        List.of("5", "8"),
        result.at("/codeFlows/0/threadFlows/0/locations").findValuesAsText("startLine"));
  }

  @Test
  void sarifExplainsEachRuleAndNamesItsModule() throws IOException {
    Files.createDirectory(temp.resolve(".git"));
    for (String module : List.of("core", "web")) {
      classes = temp.resolve(module + "/target/classes");
      compile("", "leak();");
      JsonNode run = sarif(check(RULES, "--format", "sarif")).at("/runs/0");
      assertEquals("moat/" + module + "/target/classes/", run.at("/automationDetails/id").asText());
      assertEquals(7, run.at("/tool/driver/rules").size());
      for (JsonNode rule : run.at("/tool/driver/rules")) {
        assertFalse(rule.at("/fullDescription/text").asText().isEmpty(), rule.toString());
        assertFalse(rule.at("/help/text").asText().isEmpty(), rule.toString());
      }
    }
  }

  @Test
  void noClassesToCheckIsRefused() throws IOException {
    Files.writeString(Files.createDirectories(classes).resolve("Hot.java"), "class Hot {}");
    check("").assertRefused("no classes", classes);
    check("", "--baseline", baseline, "--update-baseline").assertRefused("no classes");
    assertFalse(Files.exists(baseline));
  }

  @Test
  void hostileNamesStayText() throws IOException {
    String name = "a/<b> \"x\" \u001b]0\u0007 %41 \n#y";
    Files.createDirectories(classes.resolve("a"));
    Files.write(
        classes.resolve("a/Odd.class"),
        Fixtures.assemble(
            "a/Odd",
            "java/lang/Object",
            code -> {
              Fixtures.newObject(code, name);
              code.visitInsn(Opcodes.RETURN);
            }));
    String rules = "no-allocation a.Odd#run";
    Invocation text = check(rules);
    assertTrue(
        text.out().contains("\\u001b]0\\u0007 %41 \\u000a#y") && !text.out().contains("\u001b"),
        text.out());
    assertEquals(2, sarif(check(rules, "--format", "sarif")).at("/runs/0/results").size());
    check(rules, "--baseline", baseline, "--update-baseline", "--pin");
    assertFalse(Files.readString(baseline).contains("\u001b"));
    assertEquals(0, compare(rules).status());
  }

  private static JsonNode sarif(Invocation run) throws IOException {
    assertEquals(1, run.status(), run.err());
    try (InputStream text =
        CheckCommandTest.class.getResourceAsStream("/schema/sarif-schema-2.1.0.json")) {
      Schema schema =
          SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(text);
      assertEquals(List.of(), schema.validate(run.out(), InputFormat.JSON));
      assertNotEquals(
          List.of(),
          schema.validate(run.out().replace("\"driver\"", "\"other\""), InputFormat.JSON));
    }
    return new ObjectMapper().readTree(run.out());
  }
}
