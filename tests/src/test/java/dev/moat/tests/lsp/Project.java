package dev.moat.tests.lsp;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A module on disk. Sources are given as they should look, with their hints. */
record Project(Path root) {
  static String withoutHints(String view) {
    return view.replaceAll("«[^»]*»", "");
  }

  Path classes() {
    return root.resolve("target/classes");
  }

  Path write(String name, String view) throws IOException {
    Path file = root.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, withoutHints(view));
  }

  /** Saves and compiles the class {@code a.B}. */
  Path build(String view) throws IOException {
    Path file = write("src/main/java/a/B.java", view);
    Fixtures.compileFiles(classes(), List.of(file), "-encoding", "UTF-8");
    return file;
  }
}
