package dev.moat.maven;

import dev.moat.tasks.OptimizeTask;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import javax.inject.Inject;
import org.apache.maven.model.Build;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.apache.maven.project.MavenProjectHelper;
import org.apache.maven.toolchain.ToolchainManager;
import org.jspecify.annotations.Nullable;

/** Writes a jar that behaves as the project's does and allocates less. */
@Mojo(
    name = "optimize",
    defaultPhase = LifecyclePhase.PACKAGE,
    requiresDependencyResolution = ResolutionScope.COMPILE_PLUS_RUNTIME,
    threadSafe = true)
@SuppressWarnings("NullAway.Init") // Maven sets the parameters.
public final class OptimizeMojo extends AnalysisMojo {
  private final MavenProjectHelper artifacts;

  /** Skips this goal. */
  @Parameter(property = "moat.optimize.skip", defaultValue = "false")
  private boolean skipOptimize;

  /** 0 copies, 1 adds little code, 3 adds the most. */
  @Parameter(property = "moat.level", defaultValue = "2")
  private int level;

  /** The oldest Java that will run the jar. Without it, each class keeps its own. */
  @Parameter(property = "moat.release")
  private @Nullable Integer release;

  /** Ends the name of the new jar, which is attached to the project under it. */
  @Parameter(property = "moat.classifier", defaultValue = "optimized")
  private String classifier;

  /** Makes the new jar the project's main artifact, for later plugins and modules and to deploy. */
  @Parameter(property = "moat.mainArtifact", defaultValue = "false")
  private boolean mainArtifact;

  /** Records each rewrite with its proof, and each refusal with its cause. */
  @Parameter(property = "moat.logFile")
  private @Nullable File logFile;

  /** Files that describe reference counting other than Netty's. */
  @Parameter(property = "moat.protocols")
  private List<File> protocols = List.of();

  /** Confines rewriting to hot code: a JFR recording, or a profile of moat verify. */
  @Parameter(property = "moat.optimize.profile")
  private @Nullable File optimizeProfile;

  @Inject
  OptimizeMojo(ToolchainManager toolchains, MavenProjectHelper artifacts) {
    super(toolchains);
    this.artifacts = artifacts;
  }

  @Override
  boolean isSkipped() {
    return skipOptimize;
  }

  /** A module that only merges the jars of others has no classes of its own. */
  @Override
  boolean hasInput(ProjectFiles files) throws IOException {
    return files.hasJar() || files.hasCode();
  }

  /** The packaged jar is never replaced: the next build may keep it, and optimise it twice. */
  @Override
  void run(ProjectFiles files) throws IOException {
    Build build = project.getBuild();
    String extension = project.getArtifact().getArtifactHandler().getExtension();
    File output =
        new File(build.getDirectory(), build.getFinalName() + "-" + classifier + "." + extension);
    Path input = files.jar();
    if (input.equals(output.toPath())) {
      getLog().info(output + " is already optimised");
      return;
    }
    OptimizeTask task =
        new OptimizeTask(
            input,
            writable(output),
            level,
            release,
            logFile == null ? null : writable(logFile),
            protocols.stream().map(File::toPath).toList(),
            optimizeProfile == null ? null : optimizeProfile.toPath());
    OptimizeTask.Result result = analyse(input, files, moat -> task.run(moat, (done, total) -> {}));
    result.warnings().forEach(this::warn);
    getLog().info(result.summary());
    if (mainArtifact) {
      project.getArtifact().setFile(output);
    } else {
      artifacts.attachArtifact(project, extension, classifier, output);
    }
  }
}
