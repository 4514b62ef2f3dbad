package dev.moat.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code moat completion}. */
@Command(
    name = "completion",
    description = "Prints the completion script for bash and zsh: source <(moat completion)")
final class CompletionCommand extends Subcommand {
  private static final Set<String> FILE_LABELS = Set.of("INPUT", "PATHS");

  @Spec private @Nullable CommandSpec spec;

  @Option(
      names = {"--output", "-o"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  @Override
  public Integer call() throws IOException {
    CommandSpec root = Objects.requireNonNull(spec).root();
    byte[] script = AutoComplete.bash(root.name(), outline(root)).getBytes(StandardCharsets.UTF_8);
    streams().deliver(output, out -> out.write(script));
    return Main.DONE;
  }

  /** A copy of a command that tells picocli what to offer for each argument. */
  private static CommandLine outline(CommandSpec command) {
    CommandSpec copy = CommandSpec.create().name(command.name());
    for (OptionSpec option : command.options()) {
      copy.addOption(
          OptionSpec.builder(option.names())
              .paramLabel(option.paramLabel())
              .hidden(option.hidden())
              .type(type(option))
              .completionCandidates(values(option))
              .build());
    }
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      copy.addPositional(
          PositionalParamSpec.builder()
              .paramLabel(parameter.paramLabel())
              .index(parameter.index())
              .type(type(parameter))
              .completionCandidates(values(parameter))
              .build());
    }
    command
        .subcommands()
        .forEach((name, child) -> copy.addSubcommand(name, outline(child.getCommandSpec())));
    return new CommandLine(copy);
  }

  /** Picocli offers files only for a {@link Path}, but inputs and class paths are strings. */
  private static Class<?> type(ArgSpec argument) {
    return FILE_LABELS.contains(argument.paramLabel()) ? Path.class : argument.auxiliaryTypes()[0];
  }

  /** The manual says {@code --format json}, where picocli would offer {@code JSON}. */
  private static @Nullable List<String> values(ArgSpec argument) {
    Object[] constants = type(argument).getEnumConstants();
    return constants == null
        ? null
        : Arrays.stream(constants).map(value -> value.toString().toLowerCase(Locale.ROOT)).toList();
  }
}
