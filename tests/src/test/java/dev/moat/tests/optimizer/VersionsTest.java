package dev.moat.tests.optimizer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.moat.api.Moat;
import dev.moat.api.World;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other versions of a class keep the calls that they could receive, and no others. */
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
    assertEquals(List.of("scalar"), optimized.passes("byClass"));
  }
}
