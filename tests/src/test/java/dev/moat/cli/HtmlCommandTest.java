package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat analyze --format html}, as far as no browser is needed. */
class HtmlCommandTest {
  private static final Path SOURCES = Path.of("src/test/resources/html");
  private static final Path JAR = Fixtures.corpus("gson-2.11.0");

  @TempDir Path temp;

  @Test
  void thePageDependsOnNeitherThreadsNorCacheNorDirectory() throws IOException {
    Path classes =
        Fixtures.compileFiles(
            temp.resolve("classes"),
            List.of(Fixtures.CASES.resolve("Types.java"), Fixtures.CASES.resolve("Everyday.java")));
    byte[] bytes = Fixtures.zip(Fixtures.entries(classes, ""));
    Path jar = Files.write(temp.resolve("app.jar"), bytes);
    Path copy = Files.write(classes.resolve("app.jar"), bytes);
    Path cache = temp.resolve("cache");
    String cold = page(jar, "--cache", cache, "--threads", 1);
    assertTrue(cold.contains("stored in the field"));
    assertTrue(cold.equals(page(jar, "--cache", cache, "--threads", 2)), "from a warm cache");
    assertTrue(cold.equals(page(copy, "--no-cache", "--threads", 4)), "on four threads");
  }

  @Test
  void sourceIsInThePageOnlyIfItIsGiven() throws IOException {
    Path classes = Fixtures.compileFiles(temp.resolve("classes"), Fixtures.filesBelow(SOURCES));
    Path file = temp.resolve("report.html");
    assertEquals("", page(classes, "--no-cache", "--sources", SOURCES, "-o", file));
    assertTrue(Files.readString(file).contains("latest = new byte[8];"));
    String bare = page(classes, "--no-cache");
    assertFalse(bare.contains("latest = new byte[8];"));
    assertTrue(bare.contains("content=\"default-src 'none'; script-src 'sha256-"));
    assertFalse(bare.contains("unsafe-"));
  }

  @Test
  void sourcesThatCannotServeAreRefused() throws IOException {
    Path absent = temp.resolve("absent");
    Path jar = Files.copy(JAR, temp.resolve("sources.jar"));
    Invocation.of("analyze", JAR, "--sources", SOURCES).assertRefused("--format html");
    Invocation.of("analyze", JAR, "--format", "html", "--sources", absent).assertRefused(absent);
    Invocation.of("analyze", JAR, "--format", "html", "--sources", jar, "-o", jar)
        .assertRefused(jar, "also an input");
  }

  @Test
  void aDamagedSourceIsNamedAndLeavesNoPage() throws IOException {
    Path classes = Fixtures.compileFiles(temp.resolve("classes"), Fixtures.filesBelow(SOURCES));
    byte[] zip = Fixtures.zip(Fixtures.entries(SOURCES, ""));
    int firstData = ZipFile.LOCHDR + "shop/cart/Cart.java".length();
    zip[firstData] = (byte) 0xff;
    Path jar = Files.write(temp.resolve("sources.jar"), zip);
    Path file = temp.resolve("report.html");
    Invocation.of(
            "analyze", classes, "--no-cache", "--format", "html", "--sources", jar, "-o", file)
        .assertRefused("cannot read the source Cart.java");
    assertFalse(Files.exists(file));
  }

  private static String page(Object... arguments) {
    Invocation run =
        Invocation.of(
            Stream.concat(Stream.of("analyze", "--format", "html"), Stream.of(arguments))
                .toArray());
    assertEquals(0, run.status(), run.err());
    return run.out();
  }
}
