package dev.moat.program.input;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Guesses what was meant by entries of the class path that supply no class. */
final class EmptyEntries {
  private EmptyEntries() {}

  /** A warning for each entry with a likely cause, and one for the rest. */
  static List<String> explain(List<String> entries) {
    List<String> warnings = new ArrayList<>();
    List<String> unexplained = new ArrayList<>();
    for (String entry : entries) {
      String hint = hint(entry, namesIn(Path.of(entry)));
      if (hint == null) {
        unexplained.add(entry);
      } else {
        warnings.add(entry + ": this class path entry supplies no classes; " + hint);
      }
    }
    if (!unexplained.isEmpty()) {
      warnings.add(
          "no classes in these entries of the class path: " + String.join(", ", unexplained));
    }
    return warnings;
  }

  private static @Nullable String hint(String entry, List<String> names) {
    if (names.stream()
        .anyMatch(name -> name.endsWith(".class") && !name.endsWith("module-info.class"))) {
      return Files.isDirectory(Path.of(entry, "classes"))
          ? "did you mean " + Path.of(entry, "classes") + "?"
          : "name the directory where its packages start";
    }
    if (names.stream().anyMatch(name -> name.endsWith(".jar"))) {
      return "for the jars of a directory, write '" + Path.of(entry) + File.separator + "*'";
    }
    return names.stream().anyMatch(name -> name.matches(".*\\.(java|kt|scala)"))
        ? "it holds sources"
        : null;
  }

  private static List<String> namesIn(Path entry) {
    try {
      if (Files.isDirectory(entry)) {
        try (Stream<Path> files = Files.walk(entry)) {
          return files.map(Path::toString).toList();
        }
      }
      try (ZipFile jar = new ZipFile(entry.toFile())) {
        return jar.stream().map(ZipEntry::getName).toList();
      }
    } catch (IOException | UncheckedIOException | IllegalArgumentException unreadable) {
      return List.of();
    }
  }
}
