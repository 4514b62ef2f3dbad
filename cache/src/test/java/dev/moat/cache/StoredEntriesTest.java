package dev.moat.cache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.codec.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The cache keeps bytes by bucket and slot. Whether they are still valid is for its reader to say.
 */
class StoredEntriesTest {
  private static final long MAX_BYTES = 1 << 20;
  private static final long SLOT = 7;

  @TempDir Path directory;
  private final List<String> warnings = new ArrayList<>();

  private EntryCache open(String build) {
    return new EntryCache(
        () -> SqliteStore.open(directory, MAX_BYTES),
        Digest.of(build.getBytes(UTF_8)),
        warnings::add);
  }

  private static void add(EntryCache cache, String entry) {
    cache.add("a/B", SLOT, entry.getBytes(UTF_8));
  }

  private static List<String> entries(EntryCache cache) {
    return cache.find("a/B", SLOT).stream().map(bytes -> new String(bytes, UTF_8)).toList();
  }

  @Test
  void nextRunFindsTheEntriesOfSlotNewestFirst() {
    try (EntryCache cache = open("build 1")) {
      add(cache, "old");
      add(cache, "new");
    }
    try (EntryCache cache = open("build 1")) {
      assertEquals(List.of("new", "old"), entries(cache));
      assertEquals(List.of(), cache.find("a/B", SLOT + 1));
      assertEquals(List.of(), cache.find("a/C", SLOT));
    }
    assertEquals(List.of(), warnings);
  }

  @Test
  void anotherBuildSeesNoEntries() {
    try (EntryCache cache = open("build 1")) {
      add(cache, "entry");
    }
    try (EntryCache cache = open("build 2")) {
      assertEquals(List.of(), entries(cache));
    }
  }

  @Test
  void twoWritersKeepEachOthersEntries() {
    try (EntryCache first = open("build 1");
        EntryCache second = open("build 1")) {
      add(first, "first");
      add(second, "second");
    }
    try (EntryCache cache = open("build 1")) {
      assertEquals(Set.of("first", "second"), Set.copyOf(entries(cache)));
    }
  }

  @Test
  void corruptFileCostsOneWarning() throws IOException {
    Files.writeString(directory.resolve(SqliteStore.FILE_NAME), "not a database ".repeat(100));
    try (EntryCache cache = open("build 1")) {
      add(cache, "entry");
      assertEquals(List.of("entry"), entries(cache));
    }
    assertEquals(1, warnings.size(), warnings.toString());
  }
}
