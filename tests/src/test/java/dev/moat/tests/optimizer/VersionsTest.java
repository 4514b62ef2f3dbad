package dev.moat.tests.optimizer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A class with several versions is unknown code, which may also extend any other. */
class VersionsTest {
  private static final String MAIN =
      """
      public class Main {
        static class Reader { int read(int[] one) { return one[0]; } }
        interface Source { int read(int[] one); }
        static final class Plain implements Source { public int read(int[] one) { return one[0]; } }
        static int byClass(Reader reader) { return reader.read(new int[] {1}); }
        static int byInterface(Source source) { return source.read(new int[] {1}); }
      }
      """;

  @TempDir Path directory;

  private Subject optimizedWith(String name, byte[] laterVersion) throws IOException {
    Path classes = Fixtures.compile(directory.resolve("classes"), MAIN, "class Extra {}");
    Map<String, byte[]> entries = Fixtures.entries(classes, "");
    entries.put("META-INF/MANIFEST.MF", "Multi-Release: true\n".getBytes(UTF_8));
    entries.put("META-INF/versions/99/" + name + ".class", laterVersion);
    Subject original = Subject.of(Files.write(directory.resolve("in.jar"), Fixtures.zip(entries)));
    try (Moat moat = original.program().world(World.CLOSED).open()) {
      return original.optimized(moat, Level.STANDARD, Protocols.builtIn(), directory);
    }
  }

  private Subject optimizedWithExtra(String source) throws IOException {
    Path later = Fixtures.compile(directory.resolve("later"), MAIN, source);
    return optimizedWith("Extra", Files.readAllBytes(later.resolve("Extra.class")));
  }

  @Test
  void aModuleDeclarationOverridesNothing() throws IOException {
    Subject optimized = optimizedWith("module-info", new byte[1]);
    assertEquals(List.of("scalar"), optimized.passes("byClass"));
    assertEquals(List.of("scalar"), optimized.passes("byInterface"));
  }

  @Test
  void aLaterVersionMayExtendWhatTheAnalysedOneDoesNot() throws IOException {
    Subject optimized =
        optimizedWithExtra("class Extra extends Main.Reader { int read(int[] one) { return 2; } }");
    assertFalse(optimized.passes("byClass").contains("scalar"));
  }

  @Test
  void aLaterVersionMayHoldALambda() throws IOException {
    Subject optimized = optimizedWithExtra("class Extra { Main.Source source = one -> 2; }");
    assertFalse(optimized.passes("byInterface").contains("scalar"));
  }

  @Test
  void noCallerReliesOnOneVersion() throws Exception {
    String main =
        """
        public class Main {
          static int own() {
            int sum = 0;
            for (int i = 1; i <= 4; i++) { int[] row = new int[50]; row[i] = i; sum += row[i]; }
            return sum;
          }
          public static void main(String[] args) {
            Sink sink = new Sink();
            for (int i = 1; i <= 4; i++) { int[] row = new int[50]; row[0] = i; sink.add(row); }
            System.out.println(sink.total() + " " + own());
          }
        }
        """;
    String adds =
        """
        final class Sink {
          private int sum;
          void add(int[] row) { sum += row[0]; }
          String total() { return "added " + sum; }
        }
        """;
    String keeps =
        """
        final class Sink {
          private final java.util.List<int[]> rows = new java.util.ArrayList<>();
          void add(int[] row) { rows.add(row); }
          String total() { return "kept " + rows.stream().mapToInt(row -> row[0]).sum(); }
        }
        """;
    Map<String, byte[]> entries =
        Fixtures.entries(Fixtures.compile(directory.resolve("classes"), main, adds), "");
    entries.put("META-INF/MANIFEST.MF", "Multi-Release: true\n".getBytes(UTF_8));
    entries.putAll(
        Fixtures.entries(
            Fixtures.compile(directory.resolve("later"), keeps), "META-INF/versions/21/"));
    Subject original = Subject.of(Files.write(directory.resolve("in.jar"), Fixtures.zip(entries)));
    Subject optimized = original.optimized(Level.STANDARD);
    assertEquals(List.of("reuse"), optimized.passes("own"));
    assertEquals(List.of(), optimized.passes("main"));
    List<Path> jdks = new ArrayList<>(Fixtures.otherJdks());
    jdks.add(Path.of(System.getProperty("java.home")));
    for (Path jdk : jdks) {
      String printed = optimized.launch(jdk, "Main");
      assertEquals(original.launch(jdk, "Main"), printed);
      assertTrue(printed.endsWith(" 10 10"), printed);
    }
  }
}
