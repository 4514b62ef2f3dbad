package dev.moat.maven;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatCache;
import dev.moat.api.MoatException;
import dev.moat.api.World;
import dev.moat.report.Printable;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.jspecify.annotations.Nullable;

/** The parameters of every goal, and how a goal is skipped or fails. */
@SuppressWarnings("NullAway.Init") // Maven sets the parameters.
abstract class AnalysisMojo extends AbstractMojo {
  private final ToolchainManager toolchains;

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  private MavenSession session;

  /** Skips every goal of Moat. */
  @Parameter(property = "moat.skip", defaultValue = "false")
  private boolean skip;

  /** Whether unknown code may extend the program: open, or closed for an application. */
  @Parameter(property = "moat.world", defaultValue = "open")
  private String world;

  /** Where a closed world starts: CLASS#NAME, or a class for its main. */
  @Parameter(property = "moat.entries")
  private List<String> entries = List.of();

  /** With the value fields, assume that reflection writes no field that shows no sign of it. */
  @Parameter(property = "moat.trust")
  private @Nullable String trust;

  /**
   * The JDK that the program runs on. Default: the toolchain's, or else the one that runs Maven.
   */
  @Parameter(property = "moat.jdk")
  private @Nullable File jdk;

  /** Files that describe natives and unseen libraries. */
  @Parameter(property = "moat.models")
  private List<File> models = List.of();

  /** Default: one for each processor. */
  @Parameter(property = "moat.threads")
  private int threads = Runtime.getRuntime().availableProcessors();

  /** The directory of the cache. Default: moat in the user's cache directory. */
  @Parameter(property = "moat.cache")
  private @Nullable File cache;

  /** Neither read nor write the cache. */
  @Parameter(property = "moat.noCache", defaultValue = "false")
  private boolean noCache;

  AnalysisMojo(ToolchainManager toolchains) {
    this.toolchains = toolchains;
  }

  /** Whether this one goal is turned off. */
  abstract boolean isSkipped();

  boolean hasInput(ProjectFiles files) throws IOException {
    return files.hasCode();
  }

  abstract void run(ProjectFiles files) throws IOException, MojoFailureException;

  @Override
  public final void execute() throws MojoExecutionException, MojoFailureException {
    if (skip || isSkipped()) {
      getLog().info("Moat is skipped");
      return;
    }
    ProjectFiles files = new ProjectFiles(project, session);
    try {
      if (!project.getPackaging().equals("pom") && hasInput(files)) {
        run(files);
      } else {
        getLog().info("No classes to analyse");
      }
    } catch (UserError e) {
      throw new MojoFailureException(
          String.join("\n", e.lines().stream().map(Printable::of).toList()));
    } catch (MoatException e) {
      throw new MojoFailureException(Printable.of(String.valueOf(e.getMessage())));
    } catch (IOException e) {
      throw new MojoExecutionException(Printable.of(e.toString()), e);
    } catch (OutOfMemoryError e) {
      throw new MojoExecutionException(
          "out of memory; give Maven more, for example with MAVEN_OPTS=-Xmx4g", e);
    }
  }

  /** Opens an input with the project's class path, for the length of some work. */
  final <T> T analyse(Path input, ProjectFiles files, Function<Moat, T> work) {
    if (threads < 1) {
      throw new UserError("threads must be at least 1, not " + threads);
    }
    MoatBuilder builder = Moat.builder().input(input).world(world()).jdk(jdk()).threads(threads);
    builder.trustFields(trustsFields());
    entries.forEach(builder::entry);
    files.classPath().forEach(builder::classPath);
    models.forEach(file -> builder.models(file.toString(), TextFile.read(file.toPath())));
    try (MoatCache opened = openCache();
        Moat moat = (opened == null ? builder.noCache() : builder.cache(opened)).open()) {
      moat.warnings().forEach(this::warn);
      return work.apply(moat);
    }
  }

  final void warn(String message) {
    getLog().warn(Printable.of(message));
  }

  /** The path of a file to write, whose directory is made if need be. */
  static Path writable(File file) {
    Path directory = file.toPath().toAbsolutePath().resolveSibling(".").normalize();
    try {
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
    } catch (IOException e) {
      throw new UserError(directory, e);
    }
    return file.toPath();
  }

  private World world() {
    try {
      return World.valueOf(world.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw new UserError("world must be open or closed, not '" + world + "'");
    }
  }

  private boolean trustsFields() {
    if (trust != null && !trust.equalsIgnoreCase("fields")) {
      throw new UserError("trust must be fields, not '" + trust + "'");
    }
    return trust != null;
  }

  private Path jdk() {
    if (jdk != null) {
      return jdk.toPath();
    }
    Toolchain toolchain = toolchains.getToolchainFromBuildContext("jdk", session);
    String java = toolchain == null ? null : toolchain.findTool("java");
    return java == null
        ? Path.of(System.getProperty("java.home"))
        : Path.of(java).resolveSibling("..").normalize();
  }

  private @Nullable MoatCache openCache() {
    Path directory = cache == null ? MoatCache.defaultDirectory() : cache.toPath();
    return noCache ? null : MoatCache.open(directory, MoatCache.DEFAULT_MAX_BYTES, this::warn);
  }
}
