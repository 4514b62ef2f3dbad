package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.api.MoatCache;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files that release 0.1.0 wrote or read for one small program still mean what they did. */
class ReleasedFilesTest {
  private static final Path FILES = Fixtures.RELEASED.resolve("files");

  @TempDir static Path temp;
  private static Path jar;

  @BeforeAll
  static void compile() throws IOException {
    Path classes =
        Fixtures.compileFiles(temp.resolve("classes"), List.of(FILES.resolve("Shop.java")));
    jar = Files.write(temp.resolve("shop.jar"), Fixtures.zip(Fixtures.entries(classes, "")));
  }

  @Test
  void theBaselineExcusesWhatTheRulesFind() {
    Path rules = FILES.resolve("shop.rules");
    Invocation strict = Invocation.of("check", jar, "--no-cache", "--rules", rules);
    assertEquals(1, strict.status(), strict.err());
    assertTrue(strict.out().contains("Shop.order must not allocate"), strict.out());
    Invocation excused =
        Invocation.of(
            "check",
            jar,
            "--no-cache",
            "--rules",
            rules,
            "--baseline",
            FILES.resolve("shop.baseline"));
    assertEquals(0, excused.status(), excused.out() + excused.err());
  }

  @Test
  void theModelDescribesTheNativeMethod() throws IOException {
    assertEquals("global", scopeInShow(analyze("--no-cache").json()));
    assertEquals(
        "frame",
        scopeInShow(analyze("--no-cache", "--models", FILES.resolve("shop.models")).json()));
  }

  @Test
  void theProtocolRemovesCounting() throws IOException {
    Path log = temp.resolve("log");
    Invocation run =
        Invocation.of(
            "optimize",
            jar,
            "--no-cache",
            "--protocol",
            FILES.resolve("shop.protocol"),
            "--output",
            temp.resolve("out.jar"),
            "--log",
            log);
    assertEquals(0, run.status(), run.err());
    assertTrue(Files.readString(log).contains("retain and release"), Files.readString(log));
  }

  @Test
  void theReportIsHeldAgainstARun() {
    Invocation run =
        Invocation.of(
            "verify",
            "--report",
            FILES.resolve("report.json"),
            "--",
            "-Xmx128m",
            "-cp",
            jar,
            "shop.Shop");
    assertEquals(0, run.status(), run.err());
    assertTrue(run.out().lines().anyMatch(line -> line.matches("frame +1 +[1-9]\\d*")), run.out());
  }

  @Test
  void theProfileRanksSites() {
    Invocation run =
        Invocation.of("analyze", jar, "--no-cache", "--profile", FILES.resolve("profile.json"));
    assertTrue(run.out().contains("95.7%  long[] in shop.Shop#record"), run.out() + run.err());
  }

  @Test
  void theCacheOpensAndTakesNewResults() throws IOException {
    Path cache = temp.resolve("cache");
    PathUtils.copyDirectory(FILES.resolve("cache"), cache);
    long records = MoatCache.usage(cache).records();
    assertTrue(records > 0);
    Invocation run = analyze("--cache", cache);
    assertEquals("", run.err());
    assertEquals(analyze("--no-cache").json().get("sites"), run.json().get("sites"));
    assertTrue(MoatCache.usage(cache).records() > records);
  }

  private static String scopeInShow(JsonNode report) {
    return report
        .get("sites")
        .valueStream()
        .filter(site -> site.get("method").asText().equals("show"))
        .findFirst()
        .orElseThrow()
        .get("scope")
        .asText();
  }

  private static Invocation analyze(Object... options) {
    List<Object> words = new ArrayList<>(List.of("analyze", jar, "--format", "json"));
    words.addAll(List.of(options));
    return Invocation.of(words.toArray());
  }
}
