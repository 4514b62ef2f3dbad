package dev.moat.cli;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** A result file, which appears whole or not at all. */
final class OutputFile {
  private final Path path;

  /** Writes the content of a file. */
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private OutputFile(Path path) {
    this.path = path;
  }

  /** Refuses a path that cannot or must not be written, before any work is done. */
  static OutputFile checked(Path path, List<String> inputs) {
    if (Files.isDirectory(path)) {
      throw new UserError(path + ": is a directory");
    }
    if (!Files.isDirectory(path.toAbsolutePath().resolveSibling("."))) {
      throw new UserError(path + ": its directory does not exist");
    }
    try {
      for (String input : inputs) {
        if (Files.exists(path)
            && new File(input).exists()
            && Files.isSameFile(path, Path.of(input))) {
          throw new UserError(path + ": is also an input");
        }
      }
    } catch (IOException e) {
      throw new UserError(path, e);
    }
    return new OutputFile(path);
  }

  void write(Content content) {
    try {
      if (Files.isSymbolicLink(path) || (Files.exists(path) && !Files.isRegularFile(path))) {
        // A device, a pipe or a link must be written through, not replaced.
        writeTo(path, content);
        return;
      }
      Path partial =
          path.resolveSibling(
              "." + path.getFileName() + "." + ProcessHandle.current().pid() + ".part");
      try {
        writeTo(partial, content);
        Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (IOException e) {
      throw new UserError(path, e);
    }
  }

  private static void writeTo(Path file, Content content) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      content.writeTo(out);
    }
  }
}
