package dev.moat.cli;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.check.Check;
import dev.moat.check.CheckResult;
import dev.moat.check.output.Messages;
import dev.moat.check.output.Sarif;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import dev.moat.tasks.ProfileFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code moat check}. */
@Command(
    name = "check",
    description = "Enforces rules about escapes and allocation. Exits with 1 if one is broken.")
final class CheckCommand extends ProgramCommand {
  private static final int FOUND = 1;

  private enum Format {
    TEXT,
    SARIF
  }

  @Mixin private Inputs inputs = new Inputs();

  @Mixin private SourceOptions sources = new SourceOptions();

  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description = "Rules beyond the annotations. May be repeated.")
  private List<Path> rules = new ArrayList<>();

  @Option(
      names = "--baseline",
      paramLabel = "FILE",
      description = "Only findings that it does not list fail.")
  private @Nullable Path baseline;

  @Option(names = "--update-baseline", description = "Write today's findings to the baseline.")
  private boolean update;

  @Option(
      names = "--pin",
      description =
          "With --update-baseline: also pin today's verdicts, so that a site that starts to escape fails.")
  private boolean pin;

  @Option(
      names = "--optimized",
      description =
          "The code will go through moat optimize, so an allocation that it removes is only a warning.")
  private boolean optimized;

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description =
          "With --baseline: fail on a new allocation in a method that this shows to be hot.")
  private @Nullable Path profile;

  @Option(names = "--format", paramLabel = "text|sarif", description = "Default: text.")
  private Format format = Format.TEXT;

  @Option(
      names = {"--output", "-o"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  @Override
  public Integer call() throws IOException {
    checkFiles();
    SourceFiles sourceFiles = sources.open();
    Check check = new Check(rules, optimized, profile == null ? null : ProfileFile.read(profile));
    CheckResult result;
    try (MoatCache cache = openCache();
        Moat moat = open(inputs.names(), cache)) {
      if (moat.structure().inputClasses().isEmpty()
          && moat.structure().unreadableInputs().isEmpty()) {
        throw new UserError("no classes to check in " + String.join(", ", inputs.names()));
      }
      result =
          update ? check.update(moat, requireNonNull(baseline), pin) : check.run(moat, baseline);
    }
    if (result.isVacuous()) {
      streams().warn("found no rules to check in " + String.join(", ", inputs.names()));
    }
    streams()
        .deliver(
            output,
            out -> {
              if (format == Format.SARIF) {
                Sarif.write(result, module(), sourceFiles, out);
              } else {
                new Messages(sourceFiles).write(result, Streams.text(out));
              }
            });
    if (output != null || format == Format.SARIF) {
      streams().warn(result.summary());
    }
    return result.fails() ? FOUND : Main.DONE;
  }

  private String module() {
    return inputs.names().stream()
        .map(CheckCommand::placeOf)
        .sorted()
        .collect(Collectors.joining("+"));
  }

  /** Every module has a {@code target/classes}, so an input goes by its place in the repository. */
  private static String placeOf(String input) {
    if (!new File(input).exists()) {
      return input;
    }
    Path path = Path.of(input).toAbsolutePath().normalize();
    Path root = path;
    while (root.getParent() != null && Files.notExists(root.resolve(".git"))) {
      root = root.getParent();
    }
    return root.equals(path)
        ? "."
        : root.relativize(path).toString().replace(File.separatorChar, '/');
  }

  private void checkFiles() throws IOException {
    if (update && baseline == null) {
      throw new UserError("--update-baseline needs --baseline FILE");
    }
    if (profile != null && baseline == null) {
      throw new UserError("--profile needs --baseline FILE, to tell which allocations are new");
    }
    if (pin && !update) {
      throw new UserError(
          "--pin needs --update-baseline; later runs find the pins in the baseline");
    }
    List<String> read = new ArrayList<>(inputs.names());
    Stream.ofNullable(profile).forEach(file -> read.add(file.toString()));
    rules.forEach(file -> read.add(file.toString()));
    if (baseline != null && update) {
      checkOutput(baseline, read);
    } else if (baseline != null && Files.notExists(baseline)) {
      throw new UserError(baseline + ": no such file; make it with --update-baseline");
    }
    Stream.ofNullable(baseline).forEach(file -> read.add(file.toString()));
    checkOutput(output, read);
  }
}
