package dev.moat.bench.generate;

import dev.moat.report.files.TextFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import javax.tools.ToolProvider;

/** Programs that are compiled together, and run by one JVM. */
public record Suite(List<GeneratedProgram> programs) {
  /** The class that runs each program, and prints a line with its name and checksum. */
  public static final String MAIN = "gen.Main";

  private static final String MAIN_TEMPLATE =
      """
      package gen;

      public final class Main {
        static void print(String name, long checksum) {
          System.out.println(name + " " + checksum);
        }

        public static void main(String[] arguments) {
      %s  }
      }
      """;

  /** The programs of consecutive seeds. */
  public static Suite of(long firstSeed, int count) {
    return of(firstSeed, count, ReflectiveWrites.NONE);
  }

  public static Suite of(long firstSeed, int count, ReflectiveWrites writes) {
    return new Suite(
        LongStream.range(firstSeed, firstSeed + count)
            .mapToObj(seed -> GeneratedProgram.of(seed, writes))
            .toList());
  }

  /**
   * Writes the sources to {@code src} below a directory, and compiles them.
   *
   * @return the directory of the classes
   */
  public Path compile(Path directory) throws IOException {
    Path sources = Files.createDirectories(directory.resolve("src"));
    Path classes = Files.createDirectories(directory.resolve("classes"));
    List<String> arguments = new ArrayList<>(List.of("-nowarn", "-proc:none", "--release", "17"));
    arguments.addAll(List.of("-cp", classes.toString(), "-d", classes.toString()));
    arguments.add(write(sources, "Node", TextFile.resource(Suite.class, "Node.java.txt")));
    arguments.add(write(sources, "Main", mainSource()));
    for (GeneratedProgram program : programs) {
      arguments.add(write(sources, program.name(), program.source()));
    }
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, arguments.toArray(String[]::new));
    if (status != 0) {
      throw new IllegalStateException(messages.toString(StandardCharsets.UTF_8));
    }
    return classes;
  }

  private String mainSource() {
    return MAIN_TEMPLATE.formatted(
        programs.stream()
            .map(program -> "    print(\"%1$s\", %1$s.run());\n".formatted(program.name()))
            .collect(Collectors.joining()));
  }

  private static String write(Path directory, String name, String source) throws IOException {
    return Files.writeString(directory.resolve(name + ".java"), source).toString();
  }
}
