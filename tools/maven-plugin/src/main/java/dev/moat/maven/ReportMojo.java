package dev.moat.maven;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.report.Guidance;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.WholeFile;
import dev.moat.report.html.HtmlReport;
import dev.moat.report.json.JsonReport;
import dev.moat.tasks.ProfileFile;
import java.io.File;
import java.nio.file.Path;
import javax.inject.Inject;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.apache.maven.toolchain.ToolchainManager;
import org.jspecify.annotations.Nullable;

/** Writes the verdict of every allocation site, as a page and as JSON. */
@Mojo(
    name = "report",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.COMPILE_PLUS_RUNTIME,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the parameters.
public final class ReportMojo extends AnalysisMojo {
  /** Skips this goal. */
  @Parameter(property = "moat.report.skip", defaultValue = "false")
  private boolean skipReport;

  /** Gets report.html and report.json. */
  @Parameter(property = "moat.reportDirectory", defaultValue = "${project.build.directory}/moat")
  private File reportDirectory;

  /** Ranks the sites by bytes: a profile of moat verify, or a JFR recording. */
  @Parameter(property = "moat.profile")
  private @Nullable File profile;

  @Inject
  ReportMojo(ToolchainManager toolchains) {
    super(toolchains);
  }

  @Override
  boolean isSkipped() {
    return skipReport;
  }

  @Override
  void run(ProjectFiles files) {
    AllocationProfile allocations = profile == null ? null : ProfileFile.read(profile.toPath());
    SourceFiles sources = new SourceFiles(files.sourceRoots());
    Report report = analyse(files.classes(), files, moat -> write(moat, sources, allocations));
    if (!report.problems().isEmpty()) {
      warn(
          "problems, treated as unknown code and listed in the report: "
              + report.problems().size());
    }
  }

  private Report write(Moat moat, SourceFiles sources, @Nullable AllocationProfile allocations) {
    Report report = moat.report();
    Guidance guidance = Guidance.of(moat, allocations, false);
    write("report.json", out -> JsonReport.write(report, guidance, out));
    write(
        "report.html",
        out -> HtmlReport.write(moat, report, project.getName(), sources, allocations, out));
    return report;
  }

  private void write(String name, WholeFile.Content content) {
    Path file = writable(new File(reportDirectory, name));
    OutputFile.write(file, content);
    getLog().info("Wrote " + file);
  }
}
