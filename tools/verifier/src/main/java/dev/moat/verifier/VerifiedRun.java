package dev.moat.verifier;

import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program in a new JVM with the agent.
 *
 * @param jdk the home of the JDK that was analysed
 * @param report the JSON report; the agent's other files are made beside it
 * @param arguments what would follow {@code java}
 */
public record VerifiedRun(Path jdk, Path report, Effort effort, List<String> arguments) {
  private static final int BUFFER_CHARS = 4096;
  private static final Pattern COLLECTOR = Pattern.compile("\\+Use\\w+GC\\b");
  private static final Pattern OPTION_FILE =
      Pattern.compile("(?:@|-XX:VMOptionsFile=|-XX:Flags=)(.+)");

  /**
   * How a run ended.
   *
   * @param profile null if the JVM did not start, or did not shut down in order
   */
  public record Result(int status, @Nullable Profile profile) {}

  /** Waits for the program, whose output goes to two streams. */
  public Result run(OutputStream out, Writer err) throws IOException {
    Path profile = report.resolveSibling("profile.json");
    Files.deleteIfExists(profile);
    Process process =
        new ProcessBuilder(command(profile)).redirectInput(ProcessBuilder.Redirect.INHERIT).start();
    Thread reaper = new Thread(process::destroy);
    Runtime.getRuntime().addShutdownHook(reaper);
    try {
      Thread errors = new Thread(() -> copy(process.getErrorStream(), err));
      errors.start();
      process.getInputStream().transferTo(out);
      errors.join();
      int status = process.waitFor();
      return new Result(status, Files.exists(profile) ? Profile.read(profile) : null);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the program ran");
    } finally {
      process.destroy();
      forget(reaper);
    }
  }

  private List<String> command(Path profile) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(jdk.resolve("bin").resolve("java").toString());
    Path agent = writeAgentJar(report.toAbsolutePath().resolveSibling("."));
    command.add("-javaagent:" + agent + "=" + new AgentOptions(report, profile, effort));
    // Hooks push more methods past the size that HotSpot would compile.
    command.add("-XX:-DontCompileHugeMethods");
    if (!choosesCollector()) {
      // The agent causes a minor collection by filling the young generation.
      command.addAll(List.of("-XX:+UseSerialGC", "-Xmn4m"));
    }
    command.addAll(arguments);
    return command;
  }

  private boolean choosesCollector() {
    Stream<String> inherited =
        Stream.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
            .map(name -> System.getenv().getOrDefault(name, ""))
            .flatMap(Pattern.compile("\\s+")::splitAsStream);
    return Stream.concat(inherited, arguments.stream())
        .map(VerifiedRun::expanded)
        .anyMatch(COLLECTOR.asPredicate());
  }

  /** The text of the file of options that an argument names, or else the argument. */
  private static String expanded(String argument) {
    Matcher file = OPTION_FILE.matcher(argument);
    try {
      // What is read from a pipe would be lost to the program.
      return file.matches() && Files.isRegularFile(Path.of(file.group(1)))
          ? Files.readString(Path.of(file.group(1)), StandardCharsets.ISO_8859_1)
          : argument;
    } catch (IOException | InvalidPathException e) {
      return argument;
    }
  }

  /** Writes a jar for {@code -javaagent} that points at these classes, wherever they are. */
  public static Path writeAgentJar(Path directory) throws IOException {
    Manifest manifest = new Manifest();
    Attributes attributes = manifest.getMainAttributes();
    attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    attributes.putValue("Premain-Class", Agent.class.getName());
    attributes.putValue("Can-Retransform-Classes", "true");
    attributes.put(
        Attributes.Name.CLASS_PATH,
        Agent.class.getProtectionDomain().getCodeSource().getLocation().toString());
    Path jar = directory.resolve("agent.jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return jar;
  }

  private static void copy(InputStream from, Writer to) {
    char[] buffer = new char[BUFFER_CHARS];
    try (Reader reader = new InputStreamReader(from, StandardCharsets.UTF_8)) {
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        to.write(buffer, 0, count);
        to.flush();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void forget(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // This JVM is shutting down, and the hook is what ended the program.
    }
  }
}
