package dev.moat.cli;

import com.google.common.base.Suppliers;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatCache;
import dev.moat.api.World;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.PathLists;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that analyses, with the options that all of them have. */
abstract class ProgramCommand extends Subcommand {
  private enum Trust {
    FIELDS
  }

  @Option(
      names = {"--classpath", "-cp"},
      paramLabel = "PATHS",
      description = "Jars, directories, 'DIR/*.jar' and @FILE: read but not reported.")
  private List<String> classPaths = new ArrayList<>();

  /** An {@code @FILE} may be a pipe, which can be read only once. */
  private final Supplier<List<String>> classPathEntries =
      Suppliers.memoize(() -> PathLists.entries(classPaths));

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

  @Option(
      names = "--entry",
      paramLabel = "CLASS[#NAME]",
      description = "Where a closed world starts; a class alone means its main. May be repeated.")
  private List<String> entries = new ArrayList<>();

  @Option(
      names = "--trust",
      paramLabel = "fields",
      description = "Assume that reflection writes no field that shows no sign of it.")
  private @Nullable Trust trust;

  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--models",
      paramLabel = "FILE",
      description = "Describes natives and unseen libraries. May be repeated.")
  private List<Path> models = new ArrayList<>();

  @Mixin private CacheOptions cacheOptions = new CacheOptions();

  @Option(names = "--no-cache", description = "Neither read nor write the cache.")
  private boolean noCache;

  @Option(
      names = "--why",
      description =
          "Say on standard error why each method is analysed and not taken from the cache.")
  private boolean why;

  /** The home of the JDK that the program runs on. */
  Path jdk() {
    return jdk == null ? Path.of(System.getProperty("java.home")) : jdk;
  }

  World world() {
    return world;
  }

  /** For a command that analyses many programs, which cannot all start at the same place. */
  void refuseEntries(String reason) {
    if (!entries.isEmpty()) {
      throw new UserError("--entry cannot be used here: " + reason);
    }
  }

  boolean trustsFields() {
    return trust == Trust.FIELDS;
  }

  /** Where the cache is, or would be without {@code --no-cache}. */
  Path cacheDirectory() {
    return cacheOptions.directory();
  }

  /** The cache, or null if there is to be none. */
  @Nullable MoatCache openCache() {
    return noCache
        ? null
        : MoatCache.open(cacheOptions.directory(), cacheOptions.maxBytes(), streams()::warn);
  }

  Moat open(List<String> inputs, @Nullable MoatCache cache) {
    Moat moat = builder(inputs, List.of(), cache).open();
    moat.warnings().forEach(streams()::warn);
    return moat;
  }

  /** A builder with these options, whose class path starts with some dependencies. */
  MoatBuilder builder(List<String> inputs, List<Path> dependencies, @Nullable MoatCache cache) {
    if (threads < 1) {
      throw new UserError("--threads must be at least 1");
    }
    MoatBuilder builder =
        (cache == null ? Moat.builder().noCache() : Moat.builder().cache(cache))
            .world(world)
            .trustFields(trustsFields())
            .threads(threads);
    entries.forEach(builder::entry);
    dependencies.forEach(builder::classPath);
    models.forEach(file -> builder.models(file.toString(), TextFile.read(file)));
    builder.onAnalysis(listener());
    for (String input : inputs) {
      if (input.isEmpty()) {
        throw new UserError("an input is the empty string");
      }
      builder.input(input);
    }
    classPathEntries.get().forEach(entry -> builder.classPathInAnyOrder(PathLists.expand(entry)));
    return jdk == null ? builder : builder.jdk(jdk);
  }

  /** Hears of each method that is analysed afresh. */
  BiConsumer<MethodId, String> listener() {
    return why
        ? (method, reason) -> streams().warn("analysing " + method + ": " + reason)
        : (method, reason) -> {};
  }

  /**
   * Refuses a file to write that is also read, by these options or otherwise, or that cannot be
   * written.
   */
  void checkOutput(@Nullable Path output, List<String> alsoRead) throws IOException {
    if (output != null) {
      OutputFile.check(output, alsoRead);
      Stream<Path> jars =
          classPathEntries.get().stream().map(PathLists::expand).flatMap(List::stream);
      OutputFile.check(output, Stream.concat(jars, models.stream()).map(Path::toString).toList());
    }
  }

  /** The files and directories that these options have a builder read. */
  List<Path> files() {
    return Stream.concat(classPathEntries.get().stream().map(PathLists::root), models.stream())
        .toList();
  }

  /** The options that affect verdicts, as words of a command line. */
  List<String> verdictOptions() {
    List<String> words = new ArrayList<>();
    classPaths.forEach(paths -> words.addAll(List.of("--classpath", paths)));
    models.forEach(file -> words.addAll(List.of("--models", file.toString())));
    if (jdk != null) {
      words.addAll(List.of("--jdk", jdk.toString()));
    }
    if (world == World.CLOSED) {
      words.addAll(List.of("--world", "closed"));
    }
    entries.forEach(entry -> words.addAll(List.of("--entry", entry)));
    if (trust != null) {
      words.addAll(List.of("--trust", "fields"));
    }
    return words;
  }
}
