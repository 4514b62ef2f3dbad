package dev.moat.cli;

import dev.moat.report.files.PathLists;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipFile;
import picocli.CommandLine.Option;

/** Where the source files of the inputs are. */
final class SourceOptions {
  @Option(
      names = "--sources",
      paramLabel = "PATHS",
      description = "Directories and jars of source files, to show the verdicts beside the source.")
  private List<String> sources = new ArrayList<>();

  List<String> names() {
    return PathLists.entries(sources);
  }

  /** Refuses a path that is neither a directory nor an archive. */
  SourceFiles open() {
    List<Path> roots = names().stream().map(Path::of).toList();
    for (Path root : roots) {
      try {
        if (!Files.isDirectory(root)) {
          new ZipFile(root.toFile()).close();
        }
      } catch (IOException e) {
        throw new UserError(root, e);
      }
    }
    return new SourceFiles(roots);
  }
}
