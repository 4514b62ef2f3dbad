package dev.moat.batch;

import static java.util.Objects.requireNonNull;

import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One jar of a batch.
 *
 * @param name as the user gave it, or its path below the directory
 * @param file null if the name is a Maven coordinate
 */
public record Item(String name, @Nullable Path file) {
  private static final Pattern COORDINATE = Pattern.compile("[\\w.-]{2,}(:[\\w.+-]+){2,4}");
  private static final Pattern ARCHIVE =
      Pattern.compile(".*\\.(jar|war|jmod)", Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

  /**
   * The items of a directory or a list.
   *
   * @throws UserError if it cannot be read or names none
   */
  public static List<Item> of(Path source) {
    try {
      List<Item> items =
          Files.isDirectory(source) ? below(source) : listed(TextFile.read(source), source);
      if (items.isEmpty()) {
        throw new UserError(source + ": holds no jars");
      }
      return items;
    } catch (IOException e) {
      throw new UserError(source, e);
    }
  }

  /** The archives at any depth below a directory. */
  private static List<Item> below(Path directory) throws IOException {
    Path root = directory.toRealPath();
    try (Stream<Path> files = Files.walk(root)) {
      return files
          .filter(file -> ARCHIVE.matcher(file.toString()).matches() && !Files.isDirectory(file))
          .map(root::relativize)
          .sorted()
          .map(
              path ->
                  new Item(
                      path.toString().replace(File.separatorChar, '/'), directory.resolve(path)))
          .toList();
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
  }

  /** The items of a list: one path or coordinate to a line. Paths are relative to the list. */
  private static List<Item> listed(String text, Path list) {
    Set<Object> seen = new HashSet<>();
    return text.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .map(line -> parse(line, list))
        .filter(
            item ->
                seen.add(item.file == null ? item.name : item.file.toAbsolutePath().normalize()))
        .toList();
  }

  /** A comment may follow on the line, unless it is part of the name of a file. */
  private static Item parse(String line, Path list) {
    String name =
        !COORDINATE.matcher(line).lookingAt() && Files.exists(list.resolveSibling(line))
            ? line
            : line.replaceFirst("\\s+#.*", "");
    return new Item(name, COORDINATE.matcher(name).matches() ? null : list.resolveSibling(name));
  }
}
