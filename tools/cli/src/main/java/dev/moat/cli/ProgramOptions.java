package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.World;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that analyses. */
final class ProgramOptions {
  @Option(
      names = {"--classpath", "-cp"},
      paramLabel = "PATHS",
      description = "Jars and directories that are read but not reported.")
  private List<String> classPaths = new ArrayList<>();

  @Option(
      names = "--jdk",
      paramLabel = "HOME",
      description = "The JDK that the program runs on. Default: the one that runs Moat.")
  private @Nullable Path jdk;

  @Option(
      names = "--world",
      paramLabel = "open|closed",
      description = "Whether unknown code may extend the program. Default: open.")
  private World world = World.OPEN;

  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
  private int threads = Runtime.getRuntime().availableProcessors();

  MoatBuilder builder(List<String> inputs) {
    if (threads < 1) {
      throw new UserError("--threads must be at least 1");
    }
    MoatBuilder builder = Moat.builder().world(world).threads(threads);
    for (String input : inputs) {
      if (input.isEmpty()) {
        throw new UserError("an input is the empty string");
      }
      builder.input(input);
    }
    for (String paths : classPaths) {
      Pattern.compile(File.pathSeparator)
          .splitAsStream(paths)
          .filter(path -> !path.isEmpty())
          .flatMap(ProgramOptions::expand)
          .forEach(builder::classPath);
    }
    return jdk == null ? builder : builder.jdk(jdk);
  }

  /** As for {@code java}, {@code lib/*} means the jars of a directory. */
  private static Stream<Path> expand(String entry) {
    if (!entry.equals("*") && !entry.endsWith("/*") && !entry.endsWith(File.separator + "*")) {
      return Stream.of(Path.of(entry));
    }
    Path directory = Path.of(entry.substring(0, entry.length() - 1));
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList().stream();
    } catch (IOException e) {
      throw new UserError(directory, e);
    }
  }

  /** The options that affect verdicts, as words of a command line. */
  List<String> words() {
    List<String> words = new ArrayList<>();
    classPaths.forEach(paths -> words.addAll(List.of("--classpath", paths)));
    if (jdk != null) {
      words.addAll(List.of("--jdk", jdk.toString()));
    }
    if (world == World.CLOSED) {
      words.addAll(List.of("--world", "closed"));
    }
    return words;
  }
}
