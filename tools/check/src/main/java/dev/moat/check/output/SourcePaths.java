package dev.moat.check.output;

import dev.moat.api.Position;
import dev.moat.report.files.SourceFiles;
import java.io.File;
import java.nio.file.Path;

/** Names the source file of a position. */
record SourcePaths(SourceFiles sources) {
  /**
   * The file as it lies on disk if it is found, and else by its package. Slashes separate names.
   */
  String file(Position position) {
    return sources.locate(position).map(SourcePaths::shorten).orElseGet(() -> inPackage(position));
  }

  /** Such as {@code src/a/B.java:7}. */
  String line(Position position) {
    return file(position) + (position.line() == null ? "" : ":" + position.line());
  }

  private static String shorten(Path file) {
    Path here = Path.of("").toAbsolutePath();
    Path absolute = file.toAbsolutePath().normalize();
    return (absolute.startsWith(here) ? here.relativize(absolute) : absolute)
        .toString()
        .replace(File.separatorChar, '/');
  }

  private static String inPackage(Position position) {
    String className = position.method().className();
    return position.file() == null
        ? className.replace('.', '/') + ".class"
        : SourceFiles.directoryOf(className) + position.file();
  }
}
