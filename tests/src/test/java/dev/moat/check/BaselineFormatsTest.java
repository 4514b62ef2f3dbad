package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Baselines of both formats, held against a program and its twin that calls other overloads. */
class BaselineFormatsTest {
  private static final Path FILES = Path.of("src/test/resources/baselines");
  private static final Path FORMAT_1 = FILES.resolve("written-by-0.1.0.baseline");
  private static final Check CHECK = new Check(List.of(FILES.resolve("journal.rules")), false);

  @TempDir static Path temp;

  private static Moat before;
  private static Moat after;

  @BeforeAll
  static void open() throws IOException {
    String source = Files.readString(FILES.resolve("Journal.java"));
    String edited =
        source
            .replace("text.append(i)", "text.append(cells)")
            .replace("take(page)", "take((Object) page)")
            .replace("keep(i)", "keep((long) i)")
            .replace("out.append('x')", "out.append(\"x\")");
    before = Fixtures.cold(Fixtures.compile(temp.resolve("before"), source)).open();
    after = Fixtures.cold(Fixtures.compile(temp.resolve("after"), edited)).open();
  }

  @AfterAll
  static void close() {
    before.close();
    after.close();
  }

  @Test
  void format1ExcusesWhatItDid() {
    for (Moat moat : List.of(before, after)) {
      assertEquals(
          "no errors in 8 rules and the pinned verdicts; the baseline accepts 6 findings",
          CHECK.run(moat, FORMAT_1).summary());
    }
  }

  @Test
  void anUpdateWritesFormat2WhichTellsOverloadsApart() throws IOException {
    Path baseline = Files.copy(FORMAT_1, temp.resolve("moat.baseline"));
    assertTrue(CHECK.update(before, baseline, false).pinned());
    assertTrue(Files.readAllLines(baseline).contains("moat-baseline 2"));
    assertEquals(List.of(), CHECK.run(before, baseline).violations());
    assertEquals(
        List.of("append", "box", "print", "handOver"),
        CHECK.run(after, baseline).violations().stream()
            .map(violation -> violation.method().name())
            .toList());
  }
}
