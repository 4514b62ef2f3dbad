package dev.moat.api;

import dev.moat.cache.EntryCache;
import dev.moat.cache.SqliteStore;
import dev.moat.cache.StoreException;
import dev.moat.workspace.AnalysisVersion;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache directory, which any number of programs, threads and processes may share. A cache never
 * changes a result and never fails an analysis: if it cannot be used, it warns once. If it is
 * cleared or deleted while open, it starts again from empty.
 */
public final class MoatCache implements AutoCloseable {
  /** The default cap on the size of the cache's file. */
  public static final long DEFAULT_MAX_BYTES = 1L << 30;

  private final EntryCache entries;

  /**
   * The size of a cache.
   *
   * @param records one for each class that has results, and some for each project
   */
  public record Usage(Path file, long bytes, long records) {}

  private MoatCache(EntryCache entries) {
    this.entries = entries;
  }

  /** The directory {@code moat} in the platform's cache directory for the user. */
  public static Path defaultDirectory() {
    String system = System.getProperty("os.name", "");
    String variable =
        System.getenv(system.startsWith("Windows") ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
    if (variable != null && new File(variable).isAbsolute()) {
      return Path.of(variable, "moat");
    }
    String home = Objects.toString(System.getenv("HOME"), "");
    return Path.of(
        home.isEmpty() ? System.getProperty("user.home") : home,
        system.startsWith("Mac") ? "Library/Caches" : ".cache",
        "moat");
  }

  /**
   * Opens a cache, making its directory if need be.
   *
   * @param maxBytes past this size, what was used least recently is evicted
   * @param warnings told at most once, from any thread, that the cache cannot be used fully
   */
  public static MoatCache open(Path directory, long maxBytes, Consumer<String> warnings) {
    return new MoatCache(
        new EntryCache(
            () -> SqliteStore.open(directory, maxBytes), AnalysisVersion.digest(), warnings));
  }

  /**
   * Measures a cache without making one.
   *
   * @throws MoatException if it cannot be read
   */
  public static Usage usage(Path directory) {
    return tend(directory, Long.MAX_VALUE, null);
  }

  /**
   * Removes what has not been used for some time, and what exceeds a size.
   *
   * @return the size that remains
   * @throws MoatException if the cache cannot be written
   */
  public static Usage prune(Path directory, long maxBytes, Duration unusedFor) {
    return tend(directory, maxBytes, Instant.now().minus(unusedFor));
  }

  /**
   * Deletes the cache's own file and nothing else.
   *
   * @throws MoatException if it cannot be deleted, or is not Moat's
   */
  public static void clear(Path directory) {
    try {
      SqliteStore.delete(directory);
    } catch (StoreException e) {
      throw new MoatException(e);
    }
  }

  private static Usage tend(Path directory, long maxBytes, @Nullable Instant pruneBefore) {
    Path file = directory.resolve(SqliteStore.FILE_NAME);
    if (!Files.exists(file)) {
      return new Usage(file, 0, 0);
    }
    try (SqliteStore store = SqliteStore.open(directory, maxBytes)) {
      if (pruneBefore != null) {
        store.prune(pruneBefore);
      }
      SqliteStore.Usage usage = store.usage();
      return new Usage(file, usage.bytes(), usage.buckets());
    } catch (StoreException e) {
      throw new MoatException(e);
    }
  }

  /** Whether new results are saved. False once opening or writing has failed, or it is closed. */
  @ForMoatTools
  public boolean isSaving() {
    return entries.isSaving();
  }

  EntryCache entries() {
    return entries;
  }

  /** Saves what is new. Programs that still use the cache go on in memory. */
  @Override
  public void close() {
    entries.close();
  }
}
