package dev.moat.lsp.project;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Where Maven and Gradle have put the main classes of a workspace's modules. */
record BuildLayout(List<Path> classes, List<Path> libraries) {
  static final Set<String> OUTPUTS = Set.of("target", "build");

  private static final int MAX_DEPTH = 6;
  private static final List<String> GRADLE =
      List.of("java/main", "kotlin/main", "kotlin/jvm/main", "scala/main", "groovy/main");

  static BuildLayout detect(List<Path> folders) {
    BuildLayout layout = new BuildLayout(new ArrayList<>(), new ArrayList<>());
    folders.forEach(folder -> layout.search(folder, 0));
    return layout;
  }

  static Stream<Path> jarsOf(Path directory) {
    return Trees.list(directory).stream().filter(file -> Trees.name(file).endsWith(".jar"));
  }

  private void search(Path module, int depth) {
    List<Path> children = Trees.list(module).stream().filter(Files::isDirectory).toList();
    if (children.stream().map(Trees::name).anyMatch(OUTPUTS::contains)) {
      add(module);
    }
    for (Path child : children) {
      String name = Trees.name(child);
      if (depth < MAX_DEPTH
          && Trees.isOwn(child)
          && !OUTPUTS.contains(name)
          && !name.equals("src")
          && !name.equals("buildSrc")) {
        search(child, depth + 1);
      }
    }
  }

  /** A module that both tools have built counts once, or each class would be there twice. */
  private void add(Path module) {
    Path maven = module.resolve("target/classes");
    List<Path> gradle =
        GRADLE.stream()
            .map(module.resolve("build/classes")::resolve)
            .filter(Files::isDirectory)
            .toList();
    if (Files.isDirectory(maven) && (gradle.isEmpty() || Files.exists(module.resolve("pom.xml")))) {
      classes.add(maven);
      jarsOf(module.resolve("target/dependency")).forEach(libraries::add);
    } else {
      classes.addAll(gradle);
    }
  }
}
