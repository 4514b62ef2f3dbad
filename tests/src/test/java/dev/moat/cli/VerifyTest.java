package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.moat.tests.Fixtures;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code moat verify} catches forged verdicts of each kind, and blames no true one. */
class VerifyTest {
  private static final Path SOURCES = Path.of("src/test/resources/verify");
  private static final Pattern MARKED_METHOD =
      Pattern.compile(
          "(?m)^ +(?:static \\w+ (\\w+)|Announced)\\([^\\n]*?(?:\\n {4}[^\\n]*?)*?//: (\\w+)");
  private static final String QUICK_COMPILER = "-XX:TieredStopAtLevel=1";
  private static final String ITERATOR = "java.util.ArrayList#iterator()Ljava/util/Iterator;@0";

  @TempDir static Path shared;
  private static Path forged;

  @TempDir Path temp;

  @BeforeAll
  static void forgeAReport() throws IOException {
    for (String name : List.of("Liar", "Awkward", "Ending")) {
      Fixtures.compileFiles(shared.resolve(name), List.of(SOURCES.resolve(name + ".java")));
    }
    ObjectNode report =
        (ObjectNode)
            Invocation.of("analyze", shared.resolve("Liar"), "--no-cache", "--format", "json")
                .json();
    ArrayNode captures = report.putArray("captures");
    for (String list : List.of("sites", "methods")) {
      ((ArrayNode) report.get(list))
          .removeIf(record -> record.get("class").asText().equals("verify.Foreign"));
    }
    for (JsonNode site : report.get("sites")) {
      boolean once = site.get("method").asText().equals("twice");
      ((ObjectNode) site).put("scope", "frame").put("loop", once ? "none" : "iteration");
    }
    for (JsonNode method : report.get("methods")) {
      method.get("params").forEach(parameter -> ((ObjectNode) parameter).put("scope", "frame"));
      if (method.get("method").asText().startsWith("capture")) {
        captures.add(captureOfIterator(method));
      }
    }
    forged = Files.writeString(shared.resolve("forged.json"), report.toString());
  }

  private static ObjectNode captureOfIterator(JsonNode method) throws IOException {
    ObjectNode capture = ((ObjectNode) method).deepCopy().retain("class", "method", "descriptor");
    String listing = javap(shared.resolve("Liar/verify/Liar.class"));
    Matcher call =
        Pattern.compile("(?s) " + method.get("method").asText() + "\\(.*?(\\d+): invokeinterface")
            .matcher(listing);
    assertTrue(call.find());
    return capture
        .put("offset", Integer.parseInt(call.group(1)))
        .put("type", "java.util.ArrayList$Itr")
        .put("origin", ITERATOR)
        .put("loop", "iteration");
  }

  private static String javap(Path file) {
    StringWriter out = new StringWriter();
    PrintWriter writer = new PrintWriter(out);
    ToolProvider.findFirst("javap").orElseThrow().run(writer, writer, "-c", "-p", file.toString());
    return out.toString();
  }

  /**
   * G1 is what a JVM that Surefire starts would use, and there every check is a full collection.
   */
  @ParameterizedTest
  @ValueSource(strings = {"-Dcollector=default", "-XX:+UseG1GC"})
  void contradictsExactlyTheMarkedClaims(String option) throws IOException {
    Path arguments = Files.writeString(temp.resolve("arguments"), option);
    assertContradictsTheMarks(List.of(), "@" + arguments);
  }

  @Test
  void worksOnEveryInstalledJdk() throws IOException {
    for (Path jdk : Fixtures.otherJdks()) {
      assertContradictsTheMarks(List.of("--jdk", jdk), "-Dcollector=default");
    }
  }

  private void assertContradictsTheMarks(List<Object> options, String option) throws IOException {
    Path profile = temp.resolve("profile.json");
    List<Object> words =
        new ArrayList<>(List.of("verify", "--report", forged, "--profile", profile));
    words.addAll(options);
    words.addAll(
        List.of(
            "--",
            "-Xmx128m",
            QUICK_COMPILER,
            option,
            "-cp",
            shared.resolve("Liar"),
            "verify.Liar"));
    Invocation run = Invocation.of(words.toArray());
    assertEquals(1, run.status(), run.err());
    Set<String> marked = new TreeSet<>();
    MARKED_METHOD
        .matcher(Files.readString(SOURCES.resolve("Liar.java")))
        .results()
        .forEach(
            mark ->
                marked.add(
                    (mark.group(1) == null ? "<init>" : mark.group(1)) + " " + mark.group(2)));
    assertEquals(
        marked,
        Profile.read(profile).contradictions().stream()
            .map(finding -> finding.place().method() + " " + finding.claim().label())
            .collect(Collectors.toCollection(TreeSet::new)));
    assertTrue(
        run.out()
            .contains(
                "verify.Liar#returned()Ljava/lang/Object;@0: claimed frame, but the verify.Liar$Box"
                    + " of line 37 outlived the call, held by the result"),
        run.out());
    assertTrue(run.out().contains("was reached by another thread, in verify.Liar#touch"));
  }

  @Test
  void awkwardCodeRunsAsBeforeAndIsNotBlamed() throws IOException {
    Path classes = shared.resolve("Awkward");
    Path file = temp.resolve("profile.json");
    Invocation run =
        Invocation.of(
            "verify",
            classes,
            "--no-cache",
            "--profile",
            file,
            "--",
            "-Xmx128m",
            QUICK_COMPILER,
            "-cp",
            classes,
            "verify.Awkward");
    assertEquals(0, run.status(), run.out() + run.err());
    assertEquals(
        "[2, verify.Awkward$Failing.<init>(Awkward.java:38), 2, 0, 4, 1.5, 120, -3, overflow, null, false]",
        run.out().lines().findFirst().orElseThrow());
    Profile profile = Profile.read(file);
    assertEquals(List.of(), profile.skipped());
    for (Claim claim : List.of(Claim.FRAME, Claim.CAPTURE, Claim.BORROWED)) {
      assertTrue(profile.tallies().get(claim.ordinal()).checks() > 0, claim.label());
    }
  }

  @Test
  void aContradictionInAShutdownHookCountsAndCutsNothingShort() throws IOException {
    Path doomed = Files.createFile(temp.resolve("doomed"));
    Invocation run = end("hook", doomed);
    assertEquals(1, run.status(), run.err());
    assertTrue(run.out().contains("the hook ran to its end"), run.out());
    assertTrue(run.out().contains("#leak()V@1: claimed frame"), run.out());
    assertFalse(Files.exists(doomed));
  }

  @Test
  void aContradictionOutlastsAHalt() throws IOException {
    Invocation run = end("halt", temp);
    assertEquals(1, run.status(), run.err());
    assertTrue(run.out().contains("#leak()V@1: claimed frame"), run.out());
  }

  @Test
  @EnabledForJreRange(max = JRE.JAVA_17)
  void aSecurityManagerCostsOnlyChecks() throws IOException {
    Invocation run = end("guarded", temp);
    assertTrue(run.out().contains("the guarded program ran to its end"), run.err());
    assertTrue(run.out().contains("some checks: they failed with"), run.out() + run.err());
  }

  private Invocation end(String way, Path file) throws IOException {
    Path report =
        Files.writeString(
            temp.resolve("report.json"),
            """
            {"schema":1,"sites":[{"class":"verify.Ending","method":"leak","descriptor":"()V",
            "offset":1,"type":"int[]","scope":"frame"}]}
            """);
    Path classes = shared.resolve("Ending");
    return Invocation.of(
        "verify",
        "--report",
        report,
        "--",
        "-Xmx128m",
        QUICK_COMPILER,
        "-cp",
        classes,
        "verify.Ending",
        way,
        file);
  }

  @Test
  void aReportAboutOtherCodeIsNotBelieved() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            package verify;
            public class Liar {
              static Object returned() { return new Object(); }
              public static void main(String[] arguments) { returned(); }
            }
            """);
    Invocation run =
        Invocation.of("verify", "--report", forged, "--", "-cp", classes, "verify.Liar");
    assertEquals(0, run.status(), run.err());
    assertTrue(run.out().contains("#returned()Ljava/lang/Object;: its code is not"), run.out());
  }

  @Test
  void aRunThatVerifiesNothingIsRefused() {
    Invocation.of("verify", "--report", forged, "--", "-cp", temp, "Absent")
        .assertRefused("Absent", "no watched code", "nothing was verified");
    Invocation.of("verify", "--report", forged, "--", "-XX:+NoSuchOption", "Absent")
        .assertRefused("NoSuchOption", "before the agent could report");
  }

  @Test
  void badUsageIsRefused() throws IOException {
    Invocation.of("verify", temp).assertRefused("after --");
    Invocation.of("verify", "--", "Main").assertRefused("either inputs or --report");
    Invocation.of("verify", temp, "--samples", 0, "--", "Main").assertRefused("--samples");
    Invocation.of("verify", temp.resolve("no.jar"), "--no-cache", "--", "Main")
        .assertRefused("no.jar");
    Path report = temp.resolve("report.json");
    Invocation.of("verify", "--report", report, "--", "Main").assertRefused(report, "no such file");
    for (String text :
        List.of("", "[]", "{\"schema\":2}", "{\"schema\":1,\"sites\":[{\"class\":")) {
      Files.writeString(report, text);
      Invocation.of("verify", "--report", report, "--", "Main")
          .assertRefused(report, "not a JSON report");
    }
    Files.writeString(report, "{\"schema\":1,\"sites\":[{\"class\":7}]}");
    Invocation.of("verify", "--report", report, "--", "Main").assertRefused(report, "\"class\"");
    Files.writeString(report, Files.readString(forged).replace("\"frame\"", "\"Frame\""));
    Invocation.of("verify", "--report", report, "--", "Main").assertRefused(report, "'Frame'");
  }
}
