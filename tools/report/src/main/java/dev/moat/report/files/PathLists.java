package dev.moat.report.files;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lists of paths, written as for {@code java}. */
public final class PathLists {
  private PathLists() {}

  /** The entries of some lists, in order. */
  public static List<String> entries(List<String> lists) {
    return lists.stream()
        .flatMap(Pattern.compile(File.pathSeparator)::splitAsStream)
        .filter(entry -> !entry.isEmpty())
        .toList();
  }

  /** The file that an entry names; for {@code lib/*}, the directory. */
  public static Path root(String entry) {
    return Path.of(isWildcard(entry) ? entry.substring(0, entry.length() - 1) : entry);
  }

  /**
   * The files that an entry stands for: {@code lib/*} means the jars of a directory.
   *
   * @throws UserError if that directory cannot be listed
   */
  public static List<Path> expand(String entry) {
    if (!isWildcard(entry)) {
      return List.of(Path.of(entry));
    }
    try (Stream<Path> files = Files.list(root(entry))) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    } catch (IOException e) {
      throw new UserError(root(entry), e);
    }
  }

  private static boolean isWildcard(String entry) {
    return entry.equals("*") || entry.endsWith("/*") || entry.endsWith(File.separator + "*");
  }
}
