package dev.moat.maven;

import dev.moat.check.Check;
import dev.moat.check.CheckResult;
import dev.moat.check.Violation;
import dev.moat.check.output.Messages;
import dev.moat.check.output.Sarif;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.apache.maven.toolchain.ToolchainManager;
import org.jspecify.annotations.Nullable;

/** Enforces rules about escapes and allocation, and fails the build if one is broken. */
@Mojo(
    name = "check",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.COMPILE_PLUS_RUNTIME,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the parameters.
public final class CheckMojo extends AnalysisMojo {
  private static final String USUAL_BASELINE = "moat.baseline";

  /** Skips this goal. */
  @Parameter(property = "moat.check.skip", defaultValue = "false")
  private boolean skipCheck;

  /** Files of rules beyond the annotations. */
  @Parameter(property = "moat.rules")
  private List<File> rules = List.of();

  /** Only findings that it does not list fail. Default: moat.baseline, if the module has one. */
  @Parameter(property = "moat.baseline")
  private @Nullable File baseline;

  /** Writes today's findings to the baseline. */
  @Parameter(property = "moat.updateBaseline", defaultValue = "false")
  private boolean updateBaseline;

  /** An update also pins today's verdicts, so that a site that starts to escape fails. */
  @Parameter(property = "moat.pin", defaultValue = "false")
  private boolean pin;

  /** The code will be optimised, so an allocation that the optimiser removes is only a warning. */
  @Parameter(property = "moat.optimized", defaultValue = "false")
  private boolean optimized;

  /** If false, findings are printed and the build goes on. */
  @Parameter(property = "moat.failOnViolation", defaultValue = "true")
  private boolean failOnViolation;

  /** Gets the findings as SARIF. */
  @Parameter(property = "moat.sarif", defaultValue = "${project.build.directory}/moat/check.sarif")
  private File sarif;

  @Inject
  CheckMojo(ToolchainManager toolchains) {
    super(toolchains);
  }

  @Override
  boolean isSkipped() {
    return skipCheck;
  }

  @Override
  void run(ProjectFiles files) throws IOException, MojoFailureException {
    File accepted = baseline != null ? baseline : new File(project.getBasedir(), USUAL_BASELINE);
    OutputFile.check(
        writable(sarif),
        Stream.concat(rules.stream(), Stream.of(accepted)).map(File::toString).toList());
    CheckResult result = check(files, accepted);
    SourceFiles sources = new SourceFiles(files.sourceRoots());
    String module = project.getGroupId() + ":" + project.getArtifactId();
    OutputFile.write(sarif.toPath(), out -> Sarif.write(result, module, sources, out));
    Messages messages = new Messages(sources);
    for (Violation violation : result.violations()) {
      Consumer<String> log =
          violation.fails() && failOnViolation ? getLog()::error : getLog()::warn;
      messages.of(violation).forEach(log);
    }
    messages.caveats(result).forEach(getLog()::info);
    if (result.isVacuous()) {
      warn("found no rules to check in " + files.classes());
    }
    if (result.fails() && failOnViolation) {
      throw new MojoFailureException(result.summary());
    }
    getLog().info(result.summary());
  }

  private CheckResult check(ProjectFiles files, File accepted) {
    Check check = new Check(rules.stream().map(File::toPath).toList(), optimized);
    if (updateBaseline) {
      Path file = writable(accepted);
      return analyse(files.classes(), files, moat -> check.update(moat, file, pin));
    }
    Path file = Files.notExists(accepted.toPath()) ? null : accepted.toPath();
    if (file == null && (baseline != null || pin)) {
      throw new UserError(accepted + ": no such file; make it with -Dmoat.updateBaseline");
    }
    return analyse(files.classes(), files, moat -> check.run(moat, file));
  }
}
