package dev.moat.batch;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the {@code Class-Path} of a jar's manifest names, and of theirs, in the JVM's order of
 * search.
 */
final class ManifestClassPath {
  private final Set<Path> seen = new LinkedHashSet<>();
  private final List<String> missing = new ArrayList<>();

  ManifestClassPath(Path jar) {
    seen.add(jar.toAbsolutePath().normalize());
    follow(jar);
  }

  List<Path> found() {
    return seen.stream().skip(1).toList();
  }

  /** The entries that name nothing readable on this machine. */
  List<String> missing() {
    return missing;
  }

  private void follow(Path jar) {
    for (String entry : entriesOf(jar)) {
      Path path = locate(jar, entry);
      if (path == null) {
        missing.add(entry);
      } else if (seen.add(path) && Files.isRegularFile(path)) {
        follow(path);
      }
    }
  }

  private static List<String> entriesOf(Path jar) {
    try (JarFile archive = new JarFile(jar.toFile(), false)) {
      Manifest manifest = archive.getManifest();
      String entries =
          manifest == null
              ? null
              : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
      return Pattern.compile("\\s+")
          .splitAsStream(Objects.toString(entries, ""))
          .filter(entry -> !entry.isEmpty())
          .toList();
    } catch (IOException | IllegalArgumentException unreadable) {
      // The analysis opens the file next, and says what is wrong with it.
      return List.of();
    }
  }

  /** Only relative entries count: others name the machine that built the jar, or another host. */
  private static @Nullable Path locate(Path jar, String entry) {
    try {
      URI uri = URI.create(entry);
      if (uri.isAbsolute() || entry.startsWith("/")) {
        return null;
      }
      Path path = jar.toAbsolutePath().resolveSibling(uri.getPath()).normalize();
      return Files.isRegularFile(path) || (entry.endsWith("/") && Files.isDirectory(path))
          ? path
          : null;
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }
}
