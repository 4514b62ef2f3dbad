package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.optimizer.Level;
import dev.moat.tasks.OptimizeTask;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat optimize}. */
@Command(name = "optimize", description = "Writes a jar that behaves the same and allocates less.")
final class OptimizeCommand extends ProgramCommand {

  @Parameters(paramLabel = "INPUT.jar", description = "The jar to read. It is never changed.")
  private Path input = Path.of("");

  @Option(
      names = {"--output", "-o"},
      required = true,
      paramLabel = "OUT.jar",
      description = "The jar to write.")
  private Path output = Path.of("");

  @Option(
      names = "--level",
      paramLabel = "0..3",
      description = "0 copies, 1 adds little code, 3 adds the most. Default: 2.")
  private int level = Level.STANDARD.ordinal();

  @Option(
      names = "--release",
      paramLabel = "N",
      description = "The oldest Java that will run the jar. Default: each class keeps its own.")
  private @Nullable Integer release;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Records each rewrite with its proof, and each refusal with its cause.")
  private @Nullable Path log;

  @Option(
      names = "--protocol",
      paramLabel = "FILE",
      description = "Describes reference counting other than Netty's. May be repeated.")
  private List<Path> protocolFiles = new ArrayList<>();

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Rewrites only hot code, by a JFR recording or a profile of moat verify.")
  private @Nullable Path profile;

  @Override
  public Integer call() throws IOException {
    OptimizeTask task =
        new OptimizeTask(input, output, level, release, log, protocolFiles, profile);
    checkOutput(output, List.of());
    checkOutput(log, List.of());
    OptimizeTask.Result result;
    try (MoatCache cache = openCache();
        Moat moat = open(List.of(input.toString()), cache);
        ProgressBar progress = new ProgressBar(streams().err())) {
      result = task.run(moat, progress);
    }
    result.warnings().forEach(streams()::warn);
    streams().print(result.summary());
    return Main.DONE;
  }
}
