package dev.moat.lsp.project;

import dev.moat.lsp.text.Language;
import dev.moat.lsp.text.SourceText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The source files of a workspace, by name and declared package. Directories do not count, since
 * Kotlin and Scala leave them free. Not thread-safe.
 */
public final class SourceIndex {
  private final Map<String, Set<Path>> byName = new HashMap<>();
  private final Map<Path, Optional<String>> packages = new HashMap<>();

  /** What a class file tells of its source. */
  record SourceName(String packageName, String fileName) {}

  SourceIndex(List<Path> roots, List<Path> classDirectories) {
    for (Path root : roots) {
      Trees.walk(
          root,
          directory -> Trees.isOwn(directory) && !classDirectories.contains(directory),
          (file, attributes) -> Language.of(file).ifPresent(language -> add(file)));
    }
  }

  /** The one name of a file that links may give several. */
  public static Path identity(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException e) {
      return file.toAbsolutePath().normalize();
    }
  }

  /** Adds a file that may lie outside the roots. */
  void add(Path file) {
    byName.computeIfAbsent(Trees.name(file), name -> new TreeSet<>()).add(file);
  }

  Optional<SourceName> keyOf(Path file) {
    return packages
        .computeIfAbsent(file, unread -> SourceText.read(file).map(SourceText::packageName))
        .map(name -> new SourceName(name, Trees.name(file)));
  }

  /** Of several files that fit, the one among the main sources of the input's own module. */
  Optional<Path> find(SourceName key, Path input) {
    Path module = moduleOf(identity(input));
    return byName.getOrDefault(key.fileName, Set.of()).stream()
        .filter(file -> keyOf(file).equals(Optional.of(key)))
        .min(
            Comparator.comparing((Path file) -> -shared(identity(file), module))
                .thenComparing(file -> !file.toString().replace('\\', '/').contains("/src/main/"))
                .thenComparing(file -> identity(file).getNameCount()));
  }

  private static Path moduleOf(Path input) {
    for (Path at = input; at.getParent() != null; at = at.getParent()) {
      if (BuildLayout.OUTPUTS.contains(Trees.name(at))) {
        return at.getParent();
      }
    }
    return input;
  }

  private static int shared(Path first, Path second) {
    int count = 0;
    while (count < Math.min(first.getNameCount(), second.getNameCount())
        && first.getName(count).equals(second.getName(count))) {
      count++;
    }
    return count;
  }
}
