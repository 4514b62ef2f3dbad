package dev.moat.report.files;

import com.google.common.base.CharMatcher;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;

/**
 * Lists of paths, written as for {@code java}. An entry is a path, {@code lib/*} for the jars of a
 * directory, a pattern such as {@code lib/*.jar}, or {@code @FILE} for the entries in a file. A
 * file that really has such a name stands for itself.
 */
public final class PathLists {
  private static final Pattern SEPARATOR = Pattern.compile(File.pathSeparator);
  private static final CharMatcher SLASH = CharMatcher.anyOf("/" + File.separator);
  private static final CharMatcher PADDING = CharMatcher.whitespace().or(CharMatcher.is('"'));
  private static final CharMatcher MISTAKEN_SEPARATOR =
      CharMatcher.anyOf(",;" + File.pathSeparator);
  private static final String MODULE_PREFIX = "jrt:/";

  private PathLists() {}

  /**
   * The entries of some lists, in order, with those of each {@code @FILE} in its place.
   *
   * @throws UserError if such a file cannot be read
   */
  public static List<String> entries(List<String> lists) {
    return lists.stream().flatMap(PathLists::split).flatMap(PathLists::listedBy).toList();
  }

  /**
   * The inputs that some arguments stand for. Each argument is one entry, or {@code jrt:/MODULE}.
   *
   * @throws UserError if an argument stands for nothing
   */
  public static List<String> inputs(List<String> arguments) {
    return arguments.stream().flatMap(argument -> inputsOf(argument).stream()).toList();
  }

  private static List<String> inputsOf(String argument) {
    List<String> inputs = listedBy(argument).flatMap(PathLists::expandInput).toList();
    if (inputs.isEmpty()) {
      throw new UserError(argument + ": stands for no input");
    }
    return inputs;
  }

  private static Stream<String> expandInput(String entry) {
    if (entry.startsWith(MODULE_PREFIX)) {
      return Stream.of(entry);
    }
    refuseJoined(entry, "give each input as an argument of its own");
    return isPattern(entry) ? matches(entry).stream().map(Path::toString) : Stream.of(entry);
  }

  /** The file that an entry names; for a pattern, its directory. */
  public static Path root(String entry) {
    return Path.of(isPattern(entry) ? directory(entry) : entry);
  }

  /**
   * The files that an entry stands for, sorted.
   *
   * @throws UserError if a pattern matches nothing, or the entry is several in one
   */
  public static List<Path> expand(String entry) {
    refuseJoined(entry, "separate paths with '" + File.pathSeparator + "'");
    return isPattern(entry) ? matches(entry) : List.of(Path.of(entry));
  }

  /** Whether an entry stands for whatever files match it. */
  public static boolean isPattern(String entry) {
    return entry.contains("*") && !exists(entry);
  }

  private static Stream<String> split(String list) {
    return SEPARATOR.splitAsStream(list).filter(entry -> !entry.isEmpty());
  }

  private static Stream<String> listedBy(String entry) {
    if (!entry.startsWith("@") || entry.length() == 1 || exists(entry)) {
      return Stream.of(entry);
    }
    return TextFile.read(Path.of(entry.substring(1)))
        .lines()
        .map(PADDING::trimFrom)
        .filter(line -> !line.startsWith("#"))
        .flatMap(line -> line.startsWith(MODULE_PREFIX) ? Stream.of(line) : split(line));
  }

  private static List<Path> matches(String entry) {
    String directory = directory(entry);
    if (isPattern(directory)) {
      throw new UserError(entry + ": a '*' may stand only in the last name of a path");
    }
    String name = entry.substring(directory.length());
    boolean allJars = name.equals("*");
    String pattern = allJars ? "*.jar" : name;
    try (Stream<Path> files = Files.list(Path.of(directory))) {
      List<Path> found =
          files
              .filter(file -> FilenameUtils.wildcardMatchOnSystem(file.toFile().getName(), pattern))
              .sorted()
              .toList();
      // As for java, a directory of jars may be empty.
      if (found.isEmpty() && !allJars) {
        throw new UserError(entry + ": matches no file");
      }
      return found;
    } catch (IOException e) {
      throw new UserError(Path.of(directory), e);
    }
  }

  /** Refuses {@code a.jar,b.jar}, but not the jars of a directory that has a comma in its name. */
  private static void refuseJoined(String entry, String advice) {
    String directory = directory(entry);
    String unknown = exists(directory) ? entry.substring(directory.length()) : entry;
    if (MISTAKEN_SEPARATOR.matchesAnyOf(unknown) && !exists(entry)) {
      throw new UserError(entry + ": no such file or directory; " + advice);
    }
  }

  /** All before the last name. It is cut as text, since on Windows no path may hold a star. */
  public static String directory(String entry) {
    return entry.substring(0, SLASH.lastIndexIn(entry) + 1);
  }

  private static boolean exists(String name) {
    return new File(name).exists();
  }
}
