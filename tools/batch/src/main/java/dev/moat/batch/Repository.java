package dev.moat.batch;

import dev.moat.report.files.UserError;
import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import eu.maveniverse.maven.mima.runtime.standalonestatic.StandaloneStaticRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.resolution.ArtifactDescriptorException;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.DependencyResolutionException;
import org.eclipse.aether.resolution.DependencyResult;
import org.eclipse.aether.util.repository.SimpleArtifactDescriptorPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Fetches artifacts as Maven would for this user: with their local repository, mirrors, proxies and
 * credentials. It is thread-safe, and connects only when first asked.
 */
public final class Repository implements AutoCloseable {
  private final @Nullable Path settings;
  private final boolean offline;
  private @Nullable Context context;

  /** The jars that could be found, and what went wrong with the rest. */
  record Dependencies(List<Path> jars, @Nullable String trouble) {}

  /**
   * Uses the given settings file, or else the user's own.
   *
   * @throws UserError if the given file does not exist
   */
  public Repository(@Nullable Path settings, boolean offline) {
    if (settings != null && !Files.isRegularFile(settings)) {
      throw new UserError(settings + ": no such file");
    }
    this.settings = settings;
    this.offline = offline;
  }

  /** The jar of a coordinate, or that of the coordinate to which its POM says it has moved. */
  Path jar(String coordinate) throws IOException {
    try {
      ArtifactRequest request =
          new ArtifactRequest(
              relocated(new DefaultArtifact(coordinate)), context().remoteRepositories(), null);
      return context()
          .repositorySystem()
          .resolveArtifact(session(), request)
          .getArtifact()
          .getFile()
          .toPath();
    } catch (RepositoryException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private Artifact relocated(Artifact artifact) {
    try {
      return descriptor(artifact).getArtifact();
    } catch (ArtifactDescriptorException reportedWithTheDependencies) {
      // A jar is still worth analysing when its POM is missing or broken.
      return artifact;
    }
  }

  /** Reads a POM, at the end of its chain of relocations. */
  private ArtifactDescriptorResult descriptor(Artifact artifact)
      throws ArtifactDescriptorException {
    return context()
        .repositorySystem()
        .readArtifactDescriptor(
            session(),
            new ArtifactDescriptorRequest(artifact, context().remoteRepositories(), null));
  }

  /**
   * All that an artifact was compiled against or runs with, its optional and provided ones
   * included.
   */
  Dependencies dependencies(String coordinate) {
    Artifact artifact = new DefaultArtifact(coordinate);
    try {
      ArtifactDescriptorResult pom = descriptor(artifact);
      List<Dependency> direct =
          pom.getDependencies().stream()
              .filter(dependency -> !Set.of("test", "system").contains(dependency.getScope()))
              .toList();
      CollectRequest collect =
          new CollectRequest(direct, pom.getManagedDependencies(), context().remoteRepositories())
              .setRootArtifact(pom.getArtifact());
      return new Dependencies(
          jars(
              context()
                  .repositorySystem()
                  .resolveDependencies(session(), new DependencyRequest(collect, null))),
          null);
    } catch (DependencyResolutionException e) {
      return new Dependencies(jars(e.getResult()), e.getMessage());
    } catch (RepositoryException e) {
      return new Dependencies(List.of(), e.getMessage());
    }
  }

  private static List<Path> jars(DependencyResult result) {
    return result.getArtifactResults().stream()
        .filter(ArtifactResult::isResolved)
        .map(ArtifactResult::getArtifact)
        .filter(artifact -> artifact.getExtension().equals("jar"))
        .map(artifact -> artifact.getFile().toPath())
        .toList();
  }

  /**
   * A jar under analysis must not choose the hosts that Moat talks to, so its own repositories are
   * ignored.
   */
  private DefaultRepositorySystemSession session() {
    return new DefaultRepositorySystemSession(context().repositorySystemSession())
        .setIgnoreArtifactDescriptorRepositories(true)
        .setArtifactDescriptorPolicy(new SimpleArtifactDescriptorPolicy(false, false));
  }

  private synchronized Context context() {
    if (context == null) {
      ContextOverrides.Builder overrides =
          ContextOverrides.create().withUserSettings(true).withUserSettingsXmlOverride(settings);
      context =
          new StandaloneStaticRuntime()
              .create((offline ? overrides.offline(true) : overrides).build());
    }
    return context;
  }

  @Override
  public synchronized void close() {
    if (context != null) {
      context.close();
    }
  }
}
