package dev.moat.bench.verify;

import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.bench.generate.GeneratedProgram;
import dev.moat.bench.generate.Shrinker;
import dev.moat.bench.generate.Suite;
import dev.moat.report.json.JsonReport;
import dev.moat.verifier.Effort;
import dev.moat.verifier.VerifiedRun;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * Compiles generated programs, analyses them, and runs them under the verifier.
 *
 * @param scratch where their files go for the time
 * @param forgery changes the text of the report, to show that a wrong one is found out
 */
public record SuiteRunner(Path scratch, Scenario scenario, UnaryOperator<String> forgery) {
  /** Short walks see nearly all of a generated program, so whole ones wait for a suspicion. */
  private static final Effort QUICK = new Effort(Effort.DEFAULT_SAMPLES, 0, false);

  private static final Effort CLOSE = new Effort(Effort.DEFAULT_SAMPLES, 1000, false);

  /** What the programs printed, and what the verifier saw. */
  public record Outcome(String output, Profile profile) {}

  public Outcome run(Suite suite) throws IOException {
    return run(suite, QUICK);
  }

  /** Runs programs again so that suspicions about their parameters are settled. */
  public Outcome runClosely(Suite suite) throws IOException {
    return run(suite, CLOSE);
  }

  /** The smallest part of a program that still speaks against a claim of some kind. */
  public GeneratedProgram shrink(GeneratedProgram program, Claim claim) throws IOException {
    return Shrinker.shrink(
        program,
        candidates -> {
          Profile profile = run(new Suite(candidates)).profile();
          List<Profile.Finding> findings =
              Stream.concat(profile.contradictions().stream(), profile.suspects().stream())
                  .filter(finding -> finding.claim() == claim)
                  .toList();
          return blamed(candidates, findings);
        });
  }

  /** The programs in which some findings lie. */
  public static List<GeneratedProgram> blamed(
      List<GeneratedProgram> programs, List<Profile.Finding> findings) {
    return programs.stream()
        .filter(
            program ->
                findings.stream().anyMatch(finding -> program.owns(finding.place().className())))
        .toList();
  }

  private Outcome run(Suite suite, Effort effort) throws IOException {
    Path directory = Files.createTempDirectory(scratch, "suite");
    try {
      Path classes = suite.compile(directory);
      Path report =
          Files.writeString(directory.resolve("report.json"), forgery.apply(analyze(classes)));
      List<String> arguments =
          List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", classes.toString(), Suite.MAIN);
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      StringWriter err = new StringWriter();
      Path jdk = Path.of(System.getProperty("java.home"));
      VerifiedRun.Result result = new VerifiedRun(jdk, report, effort, arguments).run(out, err);
      String output = out.toString(StandardCharsets.UTF_8);
      Profile profile = result.profile();
      if (profile == null || output.lines().count() != suite.programs().size()) {
        throw new IllegalStateException("the programs did not all run: " + err);
      }
      return new Outcome(output, profile);
    } finally {
      FileUtils.deleteQuietly(directory.toFile());
    }
  }

  private String analyze(Path classes) throws IOException {
    try (Moat moat = scenario.declare(Moat.builder().noCache().input(classes)).open()) {
      Report report = moat.report();
      if (!report.problems().isEmpty()) {
        throw new IllegalStateException(report.problems().toString());
      }
      ByteArrayOutputStream json = new ByteArrayOutputStream();
      JsonReport.write(report, json);
      return json.toString(StandardCharsets.UTF_8);
    }
  }
}
