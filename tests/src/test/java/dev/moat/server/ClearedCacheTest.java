package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.server.job.CacheMeter;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cache that is taken away while it is open. */
class ClearedCacheTest extends RigTest {
  private Path home;

  @BeforeEach
  void keepJobsInTheCacheDirectory() {
    home = directory.resolve("cache");
    rig = new Rig(home.resolve("service"));
  }

  @Test
  void aServiceSavesAgainAfterAClearOrADeletion() throws IOException {
    try (MoatCache cache = open()) {
      Client client = rig.start();
      Form form = Rig.form("A");
      client.analyse(form);
      long records = MoatCache.usage(home).records();
      assertTrue(records > 0);

      // The same program again, which is all in memory.
      MoatCache.clear(home);
      client.analyse(form);
      assertEquals(records, MoatCache.usage(home).records());

      PathUtils.deleteDirectory(home);
      String job = client.analyse(form);
      JsonNode health = client.get("/health").json().get("cache");
      assertEquals(records, health.get("records").asLong());
      assertTrue(health.get("usable").asBoolean() && cache.isSaving());
      rig.restart().await(job, "done");
      assertEquals(List.of(), List.copyOf(rig.warnings));
    }
  }

  @Test
  void anOpenProgramSavesToTheFileThatReplacedItsOwn() throws IOException {
    Path jar = Files.write(directory.resolve("a.jar"), Rig.jar("A"));
    try (MoatCache cache = open()) {
      Path other = Files.write(directory.resolve("b.jar"), Rig.jar("B"));
      Fixtures.report(Moat.builder().input(other).cache(cache));
      try (Moat moat = Moat.builder().input(jar).cache(cache).open()) {
        MoatCache.clear(home);
        open().close();
        moat.report();
      }
    }
    assertEquals(
        0, Fixtures.report(Moat.builder().input(jar).cache(home)).statistics().methodsAnalyzed());
    assertEquals(List.of(), List.copyOf(rig.warnings));
  }

  @Test
  void healthSaysWhenNothingIsSaved() throws IOException {
    // The cache cannot make its directory, though later there is one that can be measured.
    Files.writeString(home, "in the way");
    try (MoatCache cache = open()) {
      Path jar = Files.write(directory.resolve("a.jar"), Rig.jar("A"));
      Fixtures.report(Moat.builder().input(jar).cache(cache));
      Files.delete(home);
      assertFalse(rig.start().get("/health").json().at("/cache/usable").asBoolean());
      assertEquals(1, rig.warnings.size());
    }
  }

  private MoatCache open() {
    MoatCache cache = MoatCache.open(home, MoatCache.DEFAULT_MAX_BYTES, rig.warnings::add);
    rig.cache = new CacheMeter.OpenCache(cache, home);
    rig.options = builder -> builder.cache(cache);
    return cache;
  }
}
