package dev.moat.ipo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.cache.EntryCache;
import dev.moat.cache.SqliteStore;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.program.ManualPrograms;
import dev.moat.program.codec.Digest;
import java.nio.file.Path;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** After an edit, which methods are solved again, and why. */
class StaleEntryTest {
  private static final long MAX_BYTES = 1 << 20;

  @TempDir Path directory;

  /** Analyses a source, then the same with one edit, and lists what the second run solves. */
  private String solvedAgain(String source, String method, String before, String after) {
    assertTrue(source.contains(before));
    Digest build = Digest.of(new byte[0]);
    try (EntryCache cache =
        new EntryCache(() -> SqliteStore.open(directory, MAX_BYTES), build, Assertions::fail)) {
      solve(source, method, cache);
      return solve(source.replace(before, after), method, cache);
    }
  }

  private static String solve(String source, String method, EntryCache cache) {
    StringBuilder log = new StringBuilder();
    WorkCounter counter =
        new WorkCounter((solved, reason) -> log.append(solved.shortName() + ": " + reason + "\n"));
    AnalysedSource.of(source, new ResultCache(cache, counter)).verdicts(method);
    return log.toString();
  }

  @Test
  void newLineNumbersAndNamesChangeNothing() {
    assertEquals("", solvedAgain(ManualPrograms.SHOP, "Shop.total", "remember", "\nkeep"));
  }

  @Test
  void changeStopsWhereTheSummaryComesOutAsItWas() {
    assertEquals(
        """
        Shop.wrap: its code or its model changed
        """,
        solvedAgain(ManualPrograms.SHOP, "Shop.total", "if (remember)", "if (!remember)"));
  }

  @Test
  void changedSummaryReachesTheCaller() {
    assertEquals(
        """
        Shop.wrap: its code or its model changed
        Shop.total: the summary of Shop#wrap(LItem;Z)LBox; changed
        """,
        solvedAgain(ManualPrograms.SHOP, "Shop.total", "last = item;", ""));
  }

  @Test
  void newImplementationChangesTheAnswerToQuery() {
    String added = "class Fax implements Sink { public void take(Object letter) {} } class Post";
    assertEquals(
        """
        Post.send: the targets of Sink#take(Ljava/lang/Object;)V changed
        Fax.take: it is not in the cache
        """,
        solvedAgain(ManualPrograms.POST, "Post.send", "class Post", added));
  }
}
