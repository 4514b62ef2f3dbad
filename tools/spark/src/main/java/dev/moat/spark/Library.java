package dev.moat.spark;

import dev.moat.report.files.UserError;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The part of a JDK that is shipped.
 *
 * @param files those that Moat reads
 * @param classes those to summarise
 */
record Library(Path home, List<Path> files, List<String> classes) {
  private static final String CLASS = ".class";

  static Library of(Path home, List<String> packages) {
    Path lib = home.resolve(Files.isDirectory(home.resolve("jre")) ? "jre/lib" : "lib");
    Path image = home.resolve("lib/modules");
    try {
      List<Path> files = new ArrayList<>(list(lib, ".jar"));
      Stream.of(image, home.resolve("release")).filter(Files::exists).forEach(files::add);
      try (FileSystem classes =
          Files.exists(image)
              ? FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", home.toString()))
              : FileSystems.newFileSystem(lib.resolve("rt.jar"))) {
        List<Path> roots =
            Files.exists(image)
                ? list(classes.getPath("/modules"), "")
                : List.of(classes.getPath("/"));
        List<String> names = new ArrayList<>();
        for (String pkg : packages) {
          names.addAll(classesOf(pkg, roots));
        }
        return new Library(home, files, names);
      }
    } catch (IOException e) {
      throw new UserError(home, e);
    }
  }

  private static List<String> classesOf(String pkg, List<Path> roots) throws IOException {
    List<String> names = new ArrayList<>();
    for (Path root : roots) {
      for (Path file : list(root.resolve(pkg.replace('.', '/')), CLASS)) {
        String name = String.valueOf(file.getFileName());
        names.add(pkg + "." + name.substring(0, name.length() - CLASS.length()));
      }
    }
    if (names.isEmpty()) {
      throw new UserError("--summarize: the JDK has no package '" + pkg + "'");
    }
    return names;
  }

  private static List<Path> list(Path directory, String suffix) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(suffix)).distinct().sorted().toList();
    }
  }
}
