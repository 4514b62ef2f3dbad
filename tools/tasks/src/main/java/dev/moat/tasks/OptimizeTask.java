package dev.moat.tasks;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.Progress;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.OptimizerException;
import dev.moat.optimizer.Outcome;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.report.Printable;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Optimises one jar into another, and perhaps logs its decisions. */
public final class OptimizeTask {
  private final Jar jar;
  private final Path input;
  private final Path output;
  private final @Nullable Path log;
  private final Optimizer.Options options;

  /** What to tell the user. */
  public record Result(String summary, List<String> warnings) {}

  /** Reads the files, and throws {@link UserError} for what is wrong before any analysis. */
  public OptimizeTask(
      Path input,
      Path output,
      int level,
      @Nullable Integer release,
      @Nullable Path log,
      List<Path> protocolFiles,
      @Nullable Path profile)
      throws IOException {
    if (level < 0 || level >= Level.values().length) {
      throw new UserError("the level must be 0, 1, 2 or 3, not " + level);
    }
    if (release != null && release < 1) {
      throw new UserError("the release must be that of a Java, such as 8 or 17, not " + release);
    }
    checkOutputs(
        output,
        log,
        Stream.of(Stream.of(input), protocolFiles.stream(), Stream.ofNullable(profile))
            .flatMap(files -> files)
            .map(Path::toString)
            .toList());
    this.input = input;
    this.output = output;
    this.log = log;
    try {
      Protocols protocols = read(protocolFiles);
      this.jar = Jar.read(input);
      this.options =
          new Optimizer.Options(
              Level.values()[level],
              release == null ? Optimizer.SAME_RELEASE : release,
              protocols,
              profile == null ? null : readProfile(profile));
    } catch (OptimizerException e) {
      throw new UserError(String.valueOf(e.getMessage()));
    }
  }

  /** Writes the files. The jar must be the input of the program. */
  public Result run(Moat moat, Progress progress) {
    Outcome outcome = optimize(moat, progress);
    if (log != null) {
      OutputFile.write(log, out -> writeLog(outcome, out));
    }
    OutputFile.write(output, outcome.jar()::writeTo);
    keepExecutable();
    return new Result(summary(outcome), warnings(outcome, moat));
  }

  /** A jar with a launch script is run as a program. */
  private void keepExecutable() {
    if (!Files.isRegularFile(output)
        || Files.getFileAttributeView(output, PosixFileAttributeView.class) == null) {
      return;
    }
    try {
      Set<PosixFilePermission> permissions = new HashSet<>(Files.getPosixFilePermissions(input));
      permissions.retainAll(PosixFilePermissions.fromString("--x--x--x"));
      Set<PosixFilePermission> present = Files.getPosixFilePermissions(output);
      if (!present.containsAll(permissions)) {
        permissions.addAll(present);
        Files.setPosixFilePermissions(output, permissions);
      }
    } catch (IOException e) {
      throw new UserError(output, e);
    }
  }

  private static void checkOutputs(Path output, @Nullable Path log, List<String> inputs)
      throws IOException {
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

  /** A profile of another program would only give a copy of the jar. */
  private AllocationProfile readProfile(Path file) {
    AllocationProfile profile = ProfileFile.read(file);
    Set<String> classes = jar.classes().keySet();
    if (profile.entries().stream()
        .flatMap(entry -> entry.stack().stream())
        .noneMatch(at -> classes.contains(at.method().className().replace('.', '/')))) {
      throw new UserError(file + ": shows no allocation by the code of " + input);
    }
    return profile;
  }

  private static Protocols read(List<Path> files) {
    Protocols protocols = Protocols.builtIn();
    for (Path file : files) {
      protocols = protocols.and(file.toString(), TextFile.read(file));
    }
    return protocols;
  }

  private Outcome optimize(Moat moat, Progress progress) {
    try {
      return Optimizer.optimize(jar, moat, options, progress);
    } catch (OptimizerException e) {
      throw new UserError(String.valueOf(e.getMessage()));
    }
  }

  private static void writeLog(Outcome outcome, OutputStream out) throws IOException {
    Writer text = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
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

  private static List<String> warnings(Outcome outcome, Moat moat) {
    List<String> warnings = new ArrayList<>();
    for (Decision fault : outcome.decisions()) {
      if (fault.pass().equals(Decision.FAULT)) {
        warnings.add(
            fault.method() + " is left as it was after a fault in Moat: " + fault.reason());
      }
    }
    if (outcome.methods() > 0 && moat.structure().classFile("org.mockito.Mockito").isPresent()) {
      warnings.add(
          "Mockito is on the class path, and inlined code bypasses its mocks and spies;"
              + " run tests that use them against the original jar");
    }
    return warnings;
  }

  private String summary(Outcome outcome) {
    long rewrites = outcome.decisions().stream().filter(Decision::rewritten).count();
    double growth =
        100.0 * (outcome.codeAfter() - outcome.codeBefore()) / Math.max(1, outcome.codeBefore());
    return String.format(
        Locale.ROOT,
        "%s: rewrites %d, methods changed %d, variants added %d, code %+.1f%%",
        Printable.of(output.toString()),
        rewrites,
        outcome.methods(),
        outcome.variants(),
        growth);
  }
}
