package dev.moat.cli;

import dev.moat.api.MoatCache;
import dev.moat.lsp.LspConnection;
import dev.moat.lsp.project.ProjectSettings;
import dev.moat.report.files.PathLists;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat lsp}. It names no class of LSP4J, so that other commands load none. */
@Command(
    name = "lsp",
    description = "Serves hints, traces and findings to an editor, on standard input and output.")
final class LspCommand extends ProgramCommand {

  @Parameters(
      arity = "0..*",
      paramLabel = "INPUT",
      description = "A class directory or a jar. Default: what Maven and Gradle have built.")
  private List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--sources",
      paramLabel = "PATHS",
      description = "Directories of source files outside the workspace.")
  private List<String> sources = new ArrayList<>();

  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description = "Rules beyond the annotations. May be repeated.")
  private List<Path> rules = new ArrayList<>();

  @Option(
      names = "--baseline",
      paramLabel = "FILE",
      description = "Only findings that it does not list are shown.")
  private @Nullable Path baseline;

  @Option(
      names = "--optimized",
      description = "An allocation that moat optimize removes is only a warning.")
  private boolean optimized;

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Advise on the hot lines of a recording, not on loops.")
  private @Nullable Path profile;

  @SuppressWarnings("UnusedVariable")
  @Option(names = "--stdio", hidden = true, description = "Some clients add it.")
  private boolean stdio;

  @Override
  public Integer call() {
    // One stray line from a library would break the protocol.
    PrintStream out = System.out;
    System.setOut(System.err);
    try (MoatCache cache = openCache()) {
      ProjectSettings settings =
          new ProjectSettings(
              () -> builder(List.of(), List.of(), cache),
              files().stream().map(LspCommand::absolute).toList(),
              inputs.stream().map(LspCommand::absolute).toList(),
              List.of(),
              PathLists.entries(sources).stream().map(Path::of).map(LspCommand::absolute).toList(),
              rules,
              baseline,
              optimized,
              profile);
      return LspConnection.serve(settings, System.in, streams().out());
    } finally {
      System.setOut(out);
    }
  }

  private static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }
}
