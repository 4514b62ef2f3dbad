package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.bench.generate.GeneratedProgram;
import dev.moat.bench.generate.Shrinker;
import dev.moat.bench.generate.Suite;
import dev.moat.bench.verify.Ceiling;
import dev.moat.bench.verify.Scenario;
import dev.moat.bench.verify.Soundness;
import dev.moat.bench.verify.SuiteRunner;
import dev.moat.verifier.Effort;
import dev.moat.verifier.VerifiedRun;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The verdicts hold on generated programs and on a real one, which run as they do unwatched. */
class SoundnessTest {
  private static final Path JDK = Path.of(System.getProperty("java.home"));
  private static final int PROGRAMS = 140;
  private static final int TYPED_PROGRAMS = 30;
  private static final int COMPARED = 20;

  @TempDir Path temp;

  @Test
  void generatedProgramsContradictNothing() throws Exception {
    List<String> log = new ArrayList<>();
    Soundness soundness = new Soundness(log::add);
    String watched =
        soundness.test(
            Suite.of(0, PROGRAMS), new SuiteRunner(temp, Scenario.OPEN, UnaryOperator.identity()));
    for (Scenario scenario : List.of(Scenario.FROM_MAIN, Scenario.NAMED_WRITES_TRUSTED)) {
      soundness.test(
          scenario.suite(PROGRAMS, TYPED_PROGRAMS),
          new SuiteRunner(temp, scenario, UnaryOperator.identity()));
    }
    assertEquals("", String.join("\n", log));
    for (Claim claim : Claim.values()) {
      assertTrue(soundness.tested(claim) > PROGRAMS / 10, claim.label());
    }
    Path classes = Suite.of(0, COMPARED).compile(temp.resolve("plain"));
    assertEquals(
        output(List.of("-cp", classes.toString(), Suite.MAIN)).lines().toList(),
        watched.lines().limit(COMPARED).toList());
  }

  @Test
  void aSeedDecidesItsProgram() {
    assertEquals(GeneratedProgram.of(7).source(), GeneratedProgram.of(7).source());
    assertNotEquals(
        GeneratedProgram.of(7).source(), GeneratedProgram.of(8).source().replace("P8", "P7"));
  }

  @Test
  void aWrongVerdictIsTracedToItsProgram() throws IOException {
    SuiteRunner runner =
        new SuiteRunner(
            temp,
            Scenario.CLOSED,
            report ->
                report.replaceAll("(\"gen\\.P2\".*\"type\".*\"scope\":)\"global\"", "$1\"frame\""));
    Suite suite = Suite.of(0, 4);
    assertEquals(
        List.of(suite.programs().get(2)),
        SuiteRunner.blamed(suite.programs(), runner.run(suite).profile().contradictions()));
  }

  @Test
  void shrinkingLeavesOnlyWhatTheFaultNeeds() throws IOException {
    Predicate<GeneratedProgram> fails =
        program -> program.source().contains("catch (") && program.source().contains("list.add(");
    List<GeneratedProgram> shrunk = new ArrayList<>();
    for (GeneratedProgram program :
        Suite.of(0, COMPARED).programs().stream().filter(fails).toList()) {
      shrunk.add(
          Shrinker.shrink(program, candidates -> candidates.stream().filter(fails).toList()));
    }
    assertFalse(shrunk.isEmpty());
    shrunk.forEach(
        program -> assertTrue(fails.test(program) && program.size() == 2, program.source()));
    assertTrue(Files.exists(new Suite(shrunk).compile(temp).resolve("gen/Main.class")));
  }

  @Test
  void jsoupContradictsNothing() throws Exception {
    Path jar = Fixtures.corpus("jsoup-1.18.3");
    Path driver =
        Fixtures.compileFiles(
            temp.resolve("driver"),
            List.of(Path.of("../bench/programs/jsoup/Driver.java")),
            "-cp",
            jar.toString());
    Path report =
        Files.writeString(
            temp.resolve("report.json"), Fixtures.json(Fixtures.report(Fixtures.warm(jar))));
    List<String> arguments =
        List.of(
            "-Xmx256m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            driver + File.pathSeparator + jar,
            "Driver",
            "1");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    StringWriter err = new StringWriter();
    VerifiedRun.Result result =
        new VerifiedRun(JDK, report, new Effort(Effort.DEFAULT_SAMPLES, 1, true), arguments)
            .run(out, err);
    assertEquals(0, result.status(), err.toString());
    assertEquals(output(arguments), out.toString(StandardCharsets.UTF_8));
    Profile profile = result.profile();
    assertEquals(List.of(), profile.contradictions());
    assertEquals(List.of(), profile.skipped());
    Ceiling ceiling = Ceiling.of(ReportClaims.read(report), profile);
    assertTrue(ceiling.sites().size() < ceiling.executed());
    assertTrue(ceiling.sites().stream().anyMatch(Ceiling.Site::proven));
  }

  private static String output(List<String> arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(JDK.resolve("bin/java").toString(), "-Xmx256m"));
    command.addAll(arguments);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output;
  }
}
