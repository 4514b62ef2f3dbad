package dev.moat.batch;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A jar and what it depends on.
 *
 * @param trouble why some dependencies are missing, if any are
 */
record Subject(Path jar, List<Path> classPath, @Nullable String trouble) {
  private static final Pattern POM_PROPERTIES =
      Pattern.compile("META-INF/maven/([\\w.-]+)/([\\w.-]+)/pom\\.properties");
  private static final Pattern VERSION = Pattern.compile("\\w[\\w.+-]*");
  private static final int MAX_PROPERTIES_BYTES = 1 << 16;

  /**
   * A jar on disk names its dependencies in its manifest, or else by the coordinate that Maven left
   * in it.
   */
  static Subject of(Item item, Repository repository) throws IOException {
    Path file = item.file();
    if (file == null) {
      return resolved(repository.jar(item.name()), item.name(), repository);
    }
    ManifestClassPath manifest = new ManifestClassPath(file);
    String coordinate = manifest.found().isEmpty() ? coordinateOf(file) : null;
    if (coordinate != null) {
      return resolved(file, coordinate, repository);
    }
    return new Subject(
        file,
        manifest.found(),
        manifest.missing().isEmpty() ? null : String.join(", ", manifest.missing()));
  }

  private static Subject resolved(Path jar, String coordinate, Repository repository) {
    Repository.Dependencies dependencies = repository.dependencies(coordinate);
    return new Subject(jar, dependencies.jars(), dependencies.trouble());
  }

  private static @Nullable String coordinateOf(Path jar) {
    try (JarFile archive = new JarFile(jar.toFile(), false)) {
      return coordinateOf(archive);
    } catch (IOException | IllegalArgumentException unreadable) {
      return null;
    }
  }

  /** A shaded jar has several coordinates, and already holds what they depend on. */
  private static @Nullable String coordinateOf(JarFile archive) throws IOException {
    List<Matcher> found =
        archive.stream()
            .map(entry -> POM_PROPERTIES.matcher(entry.getName()))
            .filter(Matcher::matches)
            .toList();
    if (found.size() != 1) {
      return null;
    }
    Matcher name = found.get(0);
    Properties properties = new Properties();
    try (InputStream stream = archive.getInputStream(archive.getEntry(name.group()))) {
      properties.load(new ByteArrayInputStream(stream.readNBytes(MAX_PROPERTIES_BYTES)));
    }
    String version = properties.getProperty("version", "");
    return VERSION.matcher(version).matches()
        ? name.group(1) + ":" + name.group(2) + ":" + version
        : null;
  }
}
