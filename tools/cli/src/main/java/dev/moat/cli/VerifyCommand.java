package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.Report;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.PathLists;
import dev.moat.report.files.UserError;
import dev.moat.report.files.WholeFile;
import dev.moat.report.json.JsonReport;
import dev.moat.verifier.Effort;
import dev.moat.verifier.VerifiedRun;
import dev.moat.verifier.format.BadFileException;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code moat verify}. */
@Command(
    name = "verify",
    customSynopsis = "moat verify [OPTIONS] INPUT... -- JAVA_ARGUMENTS...",
    description = "Runs a program, and holds the verdicts against what it does.")
final class VerifyCommand extends ProgramCommand {
  private static final int CONTRADICTED = 1;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      paramLabel = "INPUT",
      description = "A jar or a class directory. After --, the arguments for java.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Watch every site, and write its objects, bytes and fate to FILE.")
  private @Nullable Path profileFile;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Check the verdicts of this JSON report, and analyse nothing.")
  private @Nullable Path givenReport;

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "Watch the first N objects of a site, then each power of two. Default: 16.")
  private int samples = Effort.DEFAULT_SAMPLES;

  @Override
  public Integer call() throws IOException {
    List<String> given = spec.commandLine().getParseResult().originalArgs();
    int forJava = given.contains("--") ? given.size() - 1 - given.indexOf("--") : 0;
    List<String> inputs = PathLists.inputs(words.subList(0, words.size() - forJava));
    checkUsage(inputs, forJava);
    Path scratch = Files.createTempDirectory("moat-verify");
    try {
      Path report = scratch.resolve("report.json");
      writeReport(inputs, report);
      Effort effort = new Effort(samples, Effort.DEFAULT_WALK, profileFile != null);
      List<String> arguments = words.subList(words.size() - forJava, words.size());
      return conclude(run(new VerifiedRun(jdk(), report, effort, arguments)));
    } catch (BadFileException e) {
      throw new UserError(String.valueOf(e.getMessage()));
    } finally {
      FileUtils.deleteDirectory(scratch.toFile());
    }
  }

  private void checkUsage(List<String> inputs, int forJava) throws IOException {
    if (forJava == 0) {
      throw new UserError("say how to run the program after --, as in: -- -jar app.jar");
    }
    if (inputs.isEmpty() == (givenReport == null)) {
      throw new UserError("give either inputs or --report");
    }
    if (samples < 1) {
      throw new UserError("--samples must be at least 1");
    }
    checkOutput(profileFile, givenReport == null ? inputs : List.of(givenReport.toString()));
  }

  private void writeReport(List<String> inputs, Path file) throws IOException {
    if (givenReport != null) {
      // The agent would blame the copy.
      ReportClaims.read(givenReport);
      Files.copy(givenReport, file);
      return;
    }
    try (MoatCache cache = openCache();
        Moat moat = open(inputs, cache);
        ProgressBar progress = new ProgressBar(streams().err())) {
      Report report = moat.report(progress);
      WholeFile.write(file, out -> JsonReport.write(report, out));
    }
  }

  private VerifiedRun.Result run(VerifiedRun run) {
    try {
      return run.run(streams().out(), streams().err());
    } catch (IOException e) {
      throw new UserError("cannot run the program: " + e.getMessage());
    }
  }

  private int conclude(VerifiedRun.Result result) throws IOException {
    Profile profile = result.profile();
    if (profile == null) {
      throw new UserError(
          "java ended with status " + result.status() + " before the agent could report");
    }
    if (profileFile != null) {
      OutputFile.write(profileFile, profile::write);
    }
    if (profile.contradictions().isEmpty() && result.status() != 0) {
      streams().warn("the program ended with status " + result.status());
    }
    if (profile.isEmpty()) {
      throw new UserError("nothing was verified");
    }
    streams().print(VerifySummary.of(profile));
    return profile.contradictions().isEmpty() ? Main.DONE : CONTRADICTED;
  }
}
