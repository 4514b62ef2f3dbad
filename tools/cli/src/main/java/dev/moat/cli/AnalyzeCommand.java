package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.Report;
import dev.moat.report.JsonReport;
import dev.moat.report.TextReport;
import dev.moat.report.WholeFile;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat analyze}. */
@Command(
    name = "analyze",
    description = "Gives a verdict for every allocation site and a summary for every method.")
final class AnalyzeCommand implements Callable<Integer> {
  private static final Pattern PLAIN_WORD = Pattern.compile("[\\w./:@%+=,-]+");

  private enum Format {
    TEXT,
    JSON
  }

  private final Streams streams;

  @Parameters(
      arity = "1..*",
      paramLabel = "INPUT",
      description = "A jar, a class directory, a .jmod, or jrt:/MODULE.")
  private List<String> inputs = new ArrayList<>();

  @Mixin private ProgramOptions options = new ProgramOptions();

  @Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
  private Format format = Format.TEXT;

  @Option(
      names = {"--output", "-o"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  AnalyzeCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    if (output != null) {
      checkOutput(output);
    }
    try (MoatCache cache = options.openCache(streams);
        Moat moat = options.open(inputs, cache, streams)) {
      Report report;
      try (ProgressBar progress = new ProgressBar(streams.err())) {
        report = moat.report(progress);
      }
      if (report.methods().isEmpty() && report.problems().isEmpty()) {
        streams.warn("found no methods in " + String.join(", ", inputs));
      }
      deliver(report);
    }
    return Main.DONE;
  }

  /** Refuses a path that cannot or must not be written, before any work is done. */
  private void checkOutput(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw new UserError(path + ": is a directory");
    }
    if (!Files.isDirectory(path.toAbsolutePath().resolveSibling("."))) {
      throw new UserError(path + ": its directory does not exist");
    }
    for (String input : inputs) {
      if (Files.exists(path)
          && new File(input).exists()
          && Files.isSameFile(path, Path.of(input))) {
        throw new UserError(path + ": is also an input");
      }
    }
  }

  private void deliver(Report report) throws IOException {
    if (output == null) {
      write(report, streams.out());
      return;
    }
    try {
      WholeFile.write(output, out -> write(report, out));
    } catch (IOException e) {
      throw new UserError(output, e);
    }
  }

  private void write(Report report, OutputStream out) throws IOException {
    if (format == Format.JSON) {
      JsonReport.write(report, out);
    } else {
      TextReport.write(report, this::explainCommand, Streams.text(out));
    }
  }

  private String explainCommand(String method) {
    return Stream.of(
            List.of("moat", "explain"), inputs, options.words(), List.of("--method", method))
        .flatMap(List::stream)
        .map(
            word ->
                PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }
}
