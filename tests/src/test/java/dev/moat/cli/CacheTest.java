package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.moat.tests.Fixtures;
import dev.moat.tests.Sketch;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever state the cache is in, the answer is the cold one. */
class CacheTest {
  private static final Path JAR = Fixtures.corpus("gson-2.11.0");
  private static final int PAGE = 4096;

  @TempDir static Path shared;
  private static Path small;
  private static JsonNode cold;

  @TempDir Path cache;

  @BeforeAll
  static void analyseCold() throws IOException {
    small = new Sketch(shared).compile();
    // With no class missing, the only warnings are about the cache.
    Files.move(shared.resolve("library/lib/Library.class"), small.resolve("lib/Library.class"));
    cold = withoutStats(Invocation.of("analyze", small, "--format", "json", "--no-cache").json());
  }

  @Test
  void garbageIsReportedOnceAndReplaced() throws IOException {
    Files.writeString(file(), "not a database ".repeat(500));
    assertWarnsOnce("damaged");
    assertEquals("", assertCold().err());
    assertEquals(0, assertCold().json().at("/stats/methodsAnalyzed").asInt());
  }

  @Test
  void aMissingTableIsDamage() throws IOException, SQLException {
    assertCold();
    execute("DROP TABLE usage");
    assertWarnsOnce("damaged");
    assertEquals("", assertCold().err());
  }

  @Test
  void aTruncatedFileIsReportedOnce() throws IOException {
    assertCold();
    byte[] whole = Files.readAllBytes(file());
    Files.write(file(), Arrays.copyOf(whole, whole.length / 2));
    assertWarnsOnce("damaged");
  }

  @Test
  void noFlippedByteChangesTheAnswer() throws IOException {
    assertCold();
    byte[] whole = Files.readAllBytes(file());
    Path copy = Files.write(shared.resolve("copy.jar"), Fixtures.zip(Fixtures.entries(small, "")));
    Random random = new Random(1);
    int warned = 0;
    for (int round = 0; round < 25; round++) {
      byte[] damaged = whole.clone();
      random.ints(3, round == 0 ? 0 : PAGE, damaged.length).forEach(at -> damaged[at] ^= 0x10);
      Files.write(file(), damaged);
      Invocation run = Invocation.of("analyze", copy, "--format", "json", "--cache", cache);
      assertEquals(cold, withoutStats(run.json()));
      assertTrue(run.err().lines().count() <= 1, run.err());
      warned += (int) run.err().lines().count();
    }
    assertTrue(warned > 0);
  }

  @Test
  void aNewerOrForeignDatabaseIsLeftAlone() throws IOException, SQLException {
    assertCold();
    execute("PRAGMA user_version = 99");
    byte[] newer = Files.readAllBytes(file());
    assertWarnsOnce("newer version");
    assertArrayEquals(newer, Files.readAllBytes(file()));
    execute("PRAGMA application_id = 7");
    assertWarnsOnce("not written by Moat");
    Invocation.of("cache", "clear", "--cache", cache).assertRefused("not written by Moat");
    assertTrue(Files.exists(file()));
  }

  @Test
  void aReadOnlyCacheIsStillRead() throws IOException {
    assertCold();
    // Permissions do not stop root. A write version that SQLite does not know stops everybody.
    byte[] bytes = Files.readAllBytes(file());
    int writeVersion = 18;
    bytes[writeVersion] = 9;
    Files.write(file(), bytes);
    assertEquals(0, assertWarnsOnce("read-only").json().at("/stats/methodsAnalyzed").asInt());
  }

  @Test
  void aCacheThatRefusesWritesIsReportedOnce() throws IOException, SQLException {
    assertCold();
    execute("DELETE FROM shelf");
    execute(
        "CREATE TRIGGER full BEFORE INSERT ON shelf BEGIN SELECT RAISE(FAIL, 'disk is full'); END");
    assertWarnsOnce("not saved");
  }

  @Test
  void aDirectoryThatCannotBeMadeIsReportedOnce() throws IOException {
    cache = Files.createFile(cache.resolve("file")).resolve("below");
    assertWarnsOnce("cannot be opened");
  }

  @Test
  void theSizeIsCappedAndPruneAndClearTouchNothingElse() throws IOException {
    Path bystander = Files.writeString(cache.resolve("notes.txt"), "mine");
    assertEquals(0, Invocation.of("analyze", JAR, "--cache", cache, "--cache-size", "1M").status());
    assertTrue(
        Files.size(file()) <= 1 << 20 && Files.size(file()) > 1 << 19,
        "size " + Files.size(file()));
    assertCold();
    String stats = Invocation.of("cache", "stats", "--cache", cache).out();
    assertEquals(
        stats.lines().toList().get(2),
        Invocation.of("cache", "prune", "--cache", cache).out().lines().toList().get(2));
    assertFalse(stats.contains("records  0"), stats);
    assertTrue(
        Invocation.of("cache", "prune", "--cache", cache, "--unused-days", "0")
            .out()
            .contains("records  0"));
    assertEquals(0, Invocation.of("cache", "clear", "--cache", cache).status());
    assertEquals(List.of(bystander), Fixtures.filesBelow(cache));
  }

  @Test
  void fourProcessesAtOnceAndKillsWhileWritingLeaveASoundCache()
      throws IOException, InterruptedException {
    Random random = new Random(1);
    int kills = 0;
    for (int attempt = 0; attempt < 12 && kills < 3; attempt++) {
      kills += killWhileWriting(attempt % 2 == 0 ? random.nextInt(30) : 0) ? 1 : 0;
    }
    assertTrue(kills > 0);
    List<Process> processes = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      processes.add(start(shared.resolve(i + ".json")));
    }
    JsonNode expected =
        withoutStats(Invocation.of("analyze", JAR, "--format", "json", "--no-cache").json());
    for (int i = 0; i < 4; i++) {
      assertEquals(
          "", new String(processes.get(i).getInputStream().readAllBytes(), StandardCharsets.UTF_8));
      assertEquals(0, processes.get(i).waitFor());
      assertEquals(
          expected,
          withoutStats(new ObjectMapper().readTree(shared.resolve(i + ".json").toFile())));
    }
    JsonNode warm =
        Invocation.of(
                "analyze",
                Files.copy(JAR, shared.resolve("renamed.jar")),
                "--format",
                "json",
                "--cache",
                cache)
            .json();
    assertEquals(0, warm.at("/stats/methodsAnalyzed").asInt());
    assertEquals(expected, withoutStats(warm));
  }

  /** Kills a run some milliseconds into its transaction. False if it managed to commit. */
  private boolean killWhileWriting(int delay) throws IOException, InterruptedException {
    // This makes the schema and rolls back what the last victim left, so the next journal is new.
    assertEquals("", assertCold().err());
    Path journal = cache.resolve(file().getFileName() + "-journal");
    Process process = start(shared.resolve("killed.json"));
    while (process.isAlive() && !Files.exists(journal)) {
      Thread.sleep(1);
    }
    Thread.sleep(delay);
    process.destroyForcibly().waitFor();
    boolean unfinished = Files.exists(journal);
    if (!unfinished) {
      Files.delete(file());
    }
    return unfinished;
  }

  private Process start(Path output) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + shared,
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "analyze",
            JAR.toString(),
            "--format",
            "json",
            "--output",
            output.toString(),
            "--cache",
            cache.toString())
        .redirectErrorStream(true)
        .start();
  }

  private Path file() {
    return cache.resolve("moat-cache.sqlite");
  }

  private void execute(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file());
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private Invocation assertCold() throws IOException {
    Invocation run = Invocation.of("analyze", small, "--format", "json", "--cache", cache);
    assertEquals(cold, withoutStats(run.json()));
    return run;
  }

  private Invocation assertWarnsOnce(String cause) throws IOException {
    Invocation run = assertCold();
    assertEquals(1, run.err().lines().count(), run.err());
    assertTrue(run.err().contains(cause), run.err());
    return run;
  }

  private static JsonNode withoutStats(JsonNode report) {
    return ((ObjectNode) report).without("stats");
  }
}
