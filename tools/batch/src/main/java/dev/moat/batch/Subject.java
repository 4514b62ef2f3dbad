package dev.moat.batch;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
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
    Path jar = file != null ? file : repository.jar(item.name());
    List<Path> classPath = new ArrayList<>();
    String coordinate = file == null ? item.name() : null;
    if (file != null && Files.isRegularFile(file)) {
      try (JarFile archive = new JarFile(file.toFile(), false)) {
        classPath.addAll(manifestClassPath(archive.getManifest(), file));
        coordinate = classPath.isEmpty() ? coordinateOf(archive) : null;
      } catch (IOException | IllegalArgumentException unreadable) {
        // The analysis opens the file next, and says what is wrong with it.
        return new Subject(jar, List.of(), null);
      }
    }
    if (coordinate == null) {
      return new Subject(jar, classPath, null);
    }
    Repository.Dependencies dependencies = repository.dependencies(coordinate);
    return new Subject(jar, dependencies.jars(), dependencies.trouble());
  }

  private static List<Path> manifestClassPath(@Nullable Manifest manifest, Path jar) {
    String entries =
        manifest == null ? null : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
    URI base = jar.toAbsolutePath().toUri();
    return Pattern.compile("\\s+")
        .splitAsStream(Objects.toString(entries, ""))
        .filter(entry -> entry.endsWith(".jar"))
        .map(base::resolve)
        .filter(uri -> "file".equals(uri.getScheme()) && uri.getAuthority() == null)
        .map(Path::of)
        .filter(Files::isRegularFile)
        .toList();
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
