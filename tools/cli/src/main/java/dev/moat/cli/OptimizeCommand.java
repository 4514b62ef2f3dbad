package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.OptimizerException;
import dev.moat.optimizer.Outcome;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.report.Printable;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import dev.moat.report.files.WholeFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat optimize}. */
@Command(name = "optimize", description = "Writes a jar that behaves the same and allocates less.")
final class OptimizeCommand implements Callable<Integer> {
  private final Streams streams;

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
      names = "--log",
      paramLabel = "FILE",
      description = "Records each rewrite with its proof, and each refusal with its cause.")
  private @Nullable Path log;

  @Option(
      names = "--protocol",
      paramLabel = "FILE",
      description = "Describes reference counting other than Netty's. May be repeated.")
  private List<Path> protocolFiles = new ArrayList<>();

  @Mixin private ProgramOptions options = new ProgramOptions();

  OptimizeCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    if (level < 0 || level >= Level.values().length) {
      throw new UserError("--level must be 0, 1, 2 or 3");
    }
    checkOutputs();
    Outcome outcome;
    try {
      outcome = optimize();
    } catch (OptimizerException e) {
      throw new UserError(String.valueOf(e.getMessage()));
    }
    if (log != null) {
      write(log, out -> writeLog(outcome, out));
    }
    write(output, outcome.jar()::writeTo);
    summarise(outcome);
    return Main.DONE;
  }

  private void checkOutputs() throws IOException {
    List<String> inputs =
        Stream.concat(Stream.of(input), protocolFiles.stream()).map(Path::toString).toList();
    OutputFile.check(output, inputs);
    if (log != null) {
      OutputFile.check(log, inputs);
      boolean bothExist = Files.exists(log) && Files.exists(output);
      if (log.toAbsolutePath().normalize().equals(output.toAbsolutePath().normalize())
          || (bothExist && Files.isSameFile(log, output))) {
        throw new UserError(log + ": is both the log and the output");
      }
    }
  }

  private Outcome optimize() {
    Protocols protocols = Protocols.builtIn();
    for (Path file : protocolFiles) {
      protocols = protocols.and(file.toString(), TextFile.read(file));
    }
    Jar jar = Jar.read(input);
    try (MoatCache cache = options.openCache(streams);
        Moat moat = options.open(List.of(input.toString()), cache, streams);
        ProgressBar progress = new ProgressBar(streams.err())) {
      return Optimizer.optimize(jar, moat, Level.values()[level], protocols, progress);
    }
  }

  private static void write(Path file, WholeFile.Content content) {
    try {
      WholeFile.write(file, content);
    } catch (IOException e) {
      throw new UserError(file, e);
    }
  }

  private static void writeLog(Outcome outcome, OutputStream out) throws IOException {
    Writer text = Streams.text(out);
    for (Decision decision : outcome.decisions()) {
      Stream<Object> columns =
          Stream.of(
              decision.rewritten() ? "rewrote" : "refused",
              decision.pass(),
              decision.method(),
              decision.offset(),
              decision.line(),
              decision.subject(),
              decision.reason());
      text.write(
          columns
              .map(Object::toString)
              .map(Printable::of)
              .collect(Collectors.joining("\t", "", "\n")));
    }
    text.flush();
  }

  private void summarise(Outcome outcome) throws IOException {
    for (Decision decision : outcome.decisions()) {
      if (decision.pass().equals(Decision.FAULT)) {
        streams.warn(
            decision.method() + " is left as it was after a fault in Moat: " + decision.reason());
      }
    }
    long rewrites = outcome.decisions().stream().filter(Decision::rewritten).count();
    double growth =
        100.0 * (outcome.codeAfter() - outcome.codeBefore()) / Math.max(1, outcome.codeBefore());
    Writer text = Streams.text(streams.out());
    text.write(
        String.format(
            Locale.ROOT,
            "%s: rewrites %d, methods changed %d, variants added %d, code %+.1f%%%n",
            Printable.of(output.toString()),
            rewrites,
            outcome.methods(),
            outcome.variants(),
            growth));
    text.flush();
  }
}
