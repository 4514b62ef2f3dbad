package dev.moat.spark;

import dev.moat.api.World;
import dev.moat.report.files.PathLists;
import dev.moat.report.files.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The driver's command line. */
@Command(
    name = "spark-submit moat-spark.jar",
    description = "Analyses many jars, each against its own dependencies. Run it again to resume.")
final class Arguments {
  @Parameters(
      paramLabel = "LIST_OR_DIRECTORY",
      description = "A directory of jars, or a file with a jar or a Maven coordinate on each line.")
  Path source = Path.of("");

  @Option(
      names = {"--output", "-o"},
      required = true,
      paramLabel = "DIR",
      description = "A path or URI that every executor can write. Gets reports and Parquet tables.")
  String output = "";

  @Option(
      names = "--jdk",
      paramLabel = "HOME",
      description = "The JDK that the jars run on. It is shipped. Default: the driver's.")
  Path jdk = Path.of(System.getProperty("java.home"));

  @Option(
      names = "--world",
      paramLabel = "open|closed",
      description = "Whether unknown code may extend the program. Default: open.")
  private World world = World.OPEN;

  @Option(
      names = "--models",
      paramLabel = "FILE",
      description = "Describes natives and unseen libraries. It is shipped. May be repeated.")
  private List<Path> models = new ArrayList<>();

  @Option(
      names = {"--classpath", "-cp"},
      paramLabel = "PATHS",
      description = "Jars and directories that are read but not reported, on every machine.")
  private List<String> classPaths = new ArrayList<>();

  @Option(
      names = "--settings",
      paramLabel = "FILE",
      description = "Maven's settings, on every machine. Default: ~/.m2/settings.xml.")
  private @Nullable Path settings;

  @Option(
      names = "--offline",
      description = "Look for artifacts only in each executor's local Maven repository.")
  private boolean offline;

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      description = "A directory on each executor. Default: moat in its user's cache directory.")
  private @Nullable Path cache;

  @Option(
      names = "--summarize",
      paramLabel = "PACKAGE",
      split = ",",
      defaultValue =
          "java.io,java.lang,java.lang.reflect,java.math,java.net,java.nio,java.nio.charset,"
              + "java.nio.file,java.text,java.time,java.util,java.util.concurrent,"
              + "java.util.concurrent.atomic,java.util.concurrent.locks,java.util.function,"
              + "java.util.regex,java.util.stream",
      description = "The JDK's packages whose summaries are shipped. Default: the most used ones.")
  private List<String> packages = new ArrayList<>();

  @Option(
      names = {"--help", "-h"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** Executors start in other directories, so every path is made absolute. */
  Options options() {
    return new Options(
        world,
        models.stream()
            .map(file -> new Options.Model(file.toString(), TextFile.read(file)))
            .toList(),
        PathLists.entries(classPaths).stream()
            .map(PathLists::expand)
            .map(group -> group.stream().map(path -> path.toAbsolutePath().toString()).toList())
            .toList(),
        settings == null ? null : settings.toAbsolutePath().toString(),
        offline,
        cache == null ? null : cache.toAbsolutePath().toString(),
        List.copyOf(packages));
  }
}
