package dev.moat.maven;

import dev.moat.report.files.UserError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Where a project has its classes, its libraries and its sources. */
record ProjectFiles(MavenProject project, MavenSession session) {
  private static final String SOURCE_NAME = "(?!package-info\\.).+\\.(java|kt|scala|groovy)";

  Path classes() {
    return Path.of(project.getBuild().getOutputDirectory());
  }

  /**
   * Whether there is anything to analyse.
   *
   * @throws UserError if there would be once compiled: a check of nothing must not pass
   */
  boolean hasCode() throws IOException {
    if (holds(classes(), ".+\\.class")) {
      return true;
    }
    for (String root : project.getCompileSourceRoots()) {
      if (holds(Path.of(root), SOURCE_NAME)) {
        throw new UserError(classes() + ": no classes yet; put compile before the goal");
      }
    }
    return false;
  }

  boolean hasJar() {
    File file = project.getArtifact().getFile();
    return file != null && file.isFile();
  }

  /** The jar that this run of Maven has packaged. */
  Path jar() {
    if (!hasJar()) {
      throw new UserError(project.getArtifactId() + " has no jar yet; put package before the goal");
    }
    return project.getArtifact().getFile().toPath();
  }

  /**
   * What the code is compiled against and what it runs with, since a closed world must see every
   * class. A module of the same build that has no code may have no directory either.
   */
  List<Path> classPath() {
    return project.getArtifacts().stream()
        .filter(artifact -> artifact.getArtifactHandler().isAddedToClasspath())
        .map(Artifact::getFile)
        .filter(file -> file != null && file.exists())
        .map(File::toPath)
        .toList();
  }

  /** Those of the modules that it depends on too, for traces that lead there. */
  List<Path> sourceRoots() {
    List<MavenProject> upstream =
        session.getProjectDependencyGraph().getUpstreamProjects(project, true);
    return Stream.concat(Stream.of(project), upstream.stream())
        .flatMap(module -> module.getCompileSourceRoots().stream())
        .map(Path::of)
        .filter(Files::isDirectory)
        .toList();
  }

  private static boolean holds(Path directory, String name) throws IOException {
    if (!Files.isDirectory(directory)) {
      return false;
    }
    try (Stream<Path> files = Files.walk(directory.toRealPath())) {
      return files.anyMatch(file -> String.valueOf(file.getFileName()).matches(name));
    }
  }
}
