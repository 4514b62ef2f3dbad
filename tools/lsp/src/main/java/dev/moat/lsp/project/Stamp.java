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
 * @param classPath in groups that have no order within them
 */
record Stamp(
    List<Path> inputs, List<Path> missing, List<List<Path>> classPath, Map<Path, Version> files) {
  record Version(FileTime time, long size) {}

  static Stamp take(ProjectSettings settings, List<Path> folders) {
    BuildLayout layout = BuildLayout.detect(settings.inputs().isEmpty() ? folders : List.of());
    List<Path> inputs = new ArrayList<>(layout.classes());
    List<Path> missing = new ArrayList<>();
    settings.inputs().forEach(input -> (Files.exists(input) ? inputs : missing).add(input));
    List<List<Path>> classPath =
        Stream.concat(
                settings.classPath().stream().map(Stamp::expand), Stream.of(layout.libraries()))
            .toList();
    Stamp stamp = new Stamp(inputs, missing, classPath, new HashMap<>());
    Stream.concat(classPath.stream(), Stream.of(inputs, settings.builderFiles(), settings.rules()))
        .flatMap(List::stream)
        .forEach(stamp::add);
    Stream.ofNullable(settings.baseline()).forEach(stamp::add);
    return stamp;
  }

  /** A directory of jars may be gone for a while during a build. */
  private static List<Path> expand(String entry) {
    try {
      return PathLists.expand(entry);
    } catch (UserError e) {
      return PathLists.isPattern(entry) ? List.of() : List.of(Path.of(entry));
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
