package dev.moat.lsp.project;

import dev.moat.report.files.PathLists;
import dev.moat.report.files.UserError;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One look at all the files that the answers depend on.
 *
 * @param inputs those that exist
 * @param missing the inputs that do not
 */
record Stamp(
    List<Path> inputs, List<Path> missing, List<Path> classPath, Map<Path, Version> files) {
  record Version(FileTime time, long size) {}

  static Stamp take(ProjectSettings settings, List<Path> folders) {
    BuildLayout layout = BuildLayout.detect(settings.inputs().isEmpty() ? folders : List.of());
    List<Path> inputs = new ArrayList<>(layout.classes());
    List<Path> missing = new ArrayList<>();
    settings.inputs().forEach(input -> (Files.exists(input) ? inputs : missing).add(input));
    List<Path> classPath =
        Stream.concat(
                settings.classPath().stream().flatMap(Stamp::expand), layout.libraries().stream())
            .toList();
    Stamp stamp = new Stamp(inputs, missing, classPath, new HashMap<>());
    Stream.of(inputs, classPath, settings.builderFiles(), settings.rules())
        .flatMap(List::stream)
        .forEach(stamp::add);
    Stream.ofNullable(settings.baseline()).forEach(stamp::add);
    return stamp;
  }

  /** A directory of jars may be gone for a while during a build. */
  private static Stream<Path> expand(String entry) {
    try {
      return PathLists.expand(entry).stream();
    } catch (UserError e) {
      return PathLists.isPattern(entry) ? Stream.empty() : Stream.of(Path.of(entry));
    }
  }

  private void add(Path root) {
    if (Files.isDirectory(root)) {
      // An empty directory differs from a missing one, which is an error on the class path.
      files.put(root, new Version(FileTime.fromMillis(0), 0));
    }
    Trees.walk(
        root,
        directory -> true,
        (file, attributes) -> {
          String name = Trees.name(file);
          if (file.equals(root) || name.endsWith(".class") || name.endsWith(".jar")) {
            files.put(file, new Version(attributes.lastModifiedTime(), attributes.size()));
          }
        });
  }
}
