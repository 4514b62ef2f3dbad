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
   * @param usable false if there is no cache, or it cannot be read, or it saves nothing
   */
  public record Reading(
      boolean usable, long bytes, long records, long methodsAnalyzed, long methodsReused) {}

  /** An open cache, and its directory. */
  public record OpenCache(MoatCache cache, Path directory) {}

  private final @Nullable OpenCache subject;
  private volatile Reading reading;

  public CacheMeter(@Nullable OpenCache subject) {
    this.subject = subject;
    this.reading = measure(subject, 0, 0);
  }

  public Reading reading() {
    Reading last = reading;
    boolean saving = subject != null && subject.cache().isSaving();
    return new Reading(
        last.usable() && saving,
        last.bytes(),
        last.records(),
        last.methodsAnalyzed(),
        last.methodsReused());
  }

  synchronized void add(JobRecord.Stats work) {
    reading =
        measure(
            subject,
            reading.methodsAnalyzed() + work.methodsAnalyzed(),
            reading.methodsReused() + work.methodsReused());
  }

  private static Reading measure(@Nullable OpenCache subject, long analysed, long reused) {
    Reading none = new Reading(false, 0, 0, analysed, reused);
    if (subject == null) {
      return none;
    }
    try {
      MoatCache.Usage usage = MoatCache.usage(subject.directory());
      return new Reading(true, usage.bytes(), usage.records(), analysed, reused);
    } catch (MoatException alreadyWarnedOfByTheCache) {
      return none;
    }
  }
}
