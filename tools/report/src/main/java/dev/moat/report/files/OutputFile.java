package dev.moat.report.files;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file that a command is told to write. */
public final class OutputFile {
  private OutputFile() {}

  /** Refuses a path that cannot or must not be written, before any work is done. */
  public static void check(Path path, List<String> inputs) throws IOException {
    if (Files.isDirectory(path)) {
      throw new UserError(path + ": is a directory");
    }
    if (!Files.isDirectory(path.toAbsolutePath().resolveSibling("."))) {
      throw new UserError(path + ": its directory does not exist");
    }
    for (String input : inputs) {
      if (isSame(path, new File(input))) {
        throw new UserError(path + ": is also an input");
      }
    }
  }

  /** Neither need exist yet. */
  private static boolean isSame(Path path, File other) throws IOException {
    return (Files.exists(path) && other.exists())
        ? Files.isSameFile(path, other.toPath())
        : path.toAbsolutePath().toFile().equals(other.getAbsoluteFile());
  }

  /** Writes it whole or not at all, and names it in any failure. */
  public static void write(Path path, WholeFile.Content content) {
    try {
      WholeFile.write(path, content);
    } catch (IOException e) {
      throw new UserError(path, e);
    }
  }
}
