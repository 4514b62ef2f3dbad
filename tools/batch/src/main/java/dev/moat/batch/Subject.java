package dev.moat.batch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.partitioningBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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
  private static final Pattern BLANKS = Pattern.compile("\\s+");
  private static final int MAX_PROPERTIES_BYTES = 1 << 16;

  /**
   * A jar on disk names its dependencies in its manifest, which the analysis follows, or else by
   * the coordinate that Maven left in it.
   */
  static Subject of(Item item, Repository repository) throws IOException {
    Path file = item.file();
    if (file == null) {
      return resolved(repository.jar(item.name()), item.name(), repository);
    }
    Map<Boolean, List<String>> named;
    String coordinate;
    try (JarFile archive = new JarFile(file.toFile(), false)) {
      named = classPathOf(archive).collect(partitioningBy(url -> exists(file, url)));
      coordinate = requireNonNull(named.get(true)).isEmpty() ? coordinateOf(archive) : null;
    } catch (IOException | IllegalArgumentException unreadable) {
      // The analysis opens the file next, and says what is wrong with it.
      return new Subject(file, List.of(), null);
    }
    List<String> missing = requireNonNull(named.get(false));
    return coordinate != null
        ? resolved(file, coordinate, repository)
        : new Subject(file, List.of(), missing.isEmpty() ? null : String.join(", ", missing));
  }

  private static Stream<String> classPathOf(JarFile archive) throws IOException {
    return Stream.ofNullable(archive.getManifest())
        .map(manifest -> manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH))
        .filter(Objects::nonNull)
        .flatMap(BLANKS::splitAsStream)
        .filter(url -> !url.isEmpty());
  }

  private static boolean exists(Path jar, String url) {
    try {
      URI target = jar.toUri().resolve(url);
      return "file".equals(target.getScheme())
          && target.getAuthority() == null
          && Files.exists(Path.of(target));
    } catch (IllegalArgumentException malformed) {
      return false;
    }
  }

  private static Subject resolved(Path jar, String coordinate, Repository repository) {
    Repository.Dependencies dependencies = repository.dependencies(coordinate);
    return new Subject(jar, dependencies.jars(), dependencies.trouble());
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
