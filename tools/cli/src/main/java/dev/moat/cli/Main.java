package dev.moat.cli;

import dev.moat.api.MoatException;
import dev.moat.report.files.UserError;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** Parses the command line, and turns every failure into a message and an exit status. */
@Command(
    name = "moat",
    description = "Whole-program escape analysis for JVM jars.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = CommandLine.ScopeType.INHERIT)
public final class Main {
  static final int DONE = 0;
  static final int BAD_USAGE = 2;
  static final int FAULT = 3;

  final Streams streams;

  private Main(Streams streams) {
    this.streams = streams;
  }

  public static void main(String[] arguments) {
    // Picocli would look for Groovy, which opens every jar, and load converters that no option
    // needs.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    PrintWriter err = new PrintWriter(Streams.text(System.err), true);
    System.exit(run(arguments, new Streams(new FileOutputStream(FileDescriptor.out), err)));
  }

  static int run(String[] arguments, Streams streams) {
    CommandLine commandLine = new CommandLine(new Main(streams));
    commands(arguments.length == 0 ? "" : arguments[0]).forEach(commandLine::addSubcommand);
    commandLine
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(streams.text(), true))
        .setErr(streams.err())
        .setParameterExceptionHandler((error, given) -> misuse(error, streams))
        .setExecutionExceptionHandler((error, command, parsed) -> fail(error, streams));
    try {
      return commandLine.execute(arguments);
    } catch (Error error) {
      return fail(error, streams);
    }
  }

  /** The commands that builds run all the time do not pay for reading the options of the others. */
  private static List<Object> commands(String chosen) {
    return switch (chosen) {
      case "analyze" -> List.of(new AnalyzeCommand());
      case "check" -> List.of(new CheckCommand());
      default ->
          List.of(
              new AnalyzeCommand(),
              new ExplainCommand(),
              new ScopeCommand(),
              new CheckCommand(),
              new OptimizeCommand(),
              new VerifyCommand(),
              new BatchCommand(),
              new ServeCommand(),
              new LspCommand(),
              new CacheCommand(),
              new CompletionCommand());
    };
  }

  private static int misuse(ParameterException error, Streams streams) {
    streams.warn(String.valueOf(error.getMessage()));
    streams.warn("see '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'");
    return BAD_USAGE;
  }

  private static int fail(Throwable error, Streams streams) {
    if (error instanceof MoatException
        || error instanceof InvalidPathException
        || error instanceof UserError) {
      (error instanceof UserError user ? user.lines() : List.of(String.valueOf(error.getMessage())))
          .forEach(streams::warn);
      return BAD_USAGE;
    }
    if (error instanceof IOException) {
      streams.warn("cannot write the result: " + error.getMessage());
      return BAD_USAGE;
    }
    if (error instanceof OutOfMemoryError) {
      streams.warn("out of memory; give the JVM more, for example with JAVA_OPTS=-Xmx4g");
    } else {
      streams.warn("a fault in Moat: " + error);
      error.printStackTrace(streams.err());
    }
    return FAULT;
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "moat "
            + Objects.toString(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
