package dev.moat.server.job;

import dev.moat.api.MoatCache;
import dev.moat.api.MoatException;
import dev.moat.server.store.JobRecord;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Measures the cache after each job, so that the health route never waits for the disk. */
public final class CacheMeter {
  /**
   * The size of the cache, and the work of all jobs since the service started.
   *
   * @param usable false if there is no cache, or it cannot be read
   */
  public record Reading(
      boolean usable, long bytes, long records, long methodsAnalyzed, long methodsReused) {}

  private final @Nullable Path directory;
  private volatile Reading reading;

  public CacheMeter(@Nullable Path directory) {
    this.directory = directory;
    this.reading = measure(directory, 0, 0);
  }

  public Reading reading() {
    return reading;
  }

  synchronized void add(JobRecord.Stats work) {
    reading =
        measure(
            directory,
            reading.methodsAnalyzed() + work.methodsAnalyzed(),
            reading.methodsReused() + work.methodsReused());
  }

  private static Reading measure(@Nullable Path directory, long analysed, long reused) {
    Reading none = new Reading(false, 0, 0, analysed, reused);
    if (directory == null) {
      return none;
    }
    try {
      MoatCache.Usage usage = MoatCache.usage(directory);
      return new Reading(true, usage.bytes(), usage.records(), analysed, reused);
    } catch (MoatException alreadyWarnedOfByTheCache) {
      return none;
    }
  }
}
