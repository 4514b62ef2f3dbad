package dev.moat.server.query;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import dev.moat.server.job.BuilderFactory;
import dev.moat.server.job.UploadedProgram;
import dev.moat.server.store.JobRecord;
import dev.moat.server.store.JobStore;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.Semaphore;

/**
 * The programs that are open to trace their results. A trace costs too much to make for every site,
 * so it is found when it is asked for, from the stored upload and the shared cache.
 *
 * <p>A program is dropped without being closed: it holds no file, and what it added to the cache is
 * saved with the next job.
 */
final class OpenPrograms {
  private static final int MAX_OPEN = 2;
  private static final int MAX_WAITING = 128;
  private static final Duration MAX_IDLE = Duration.ofMinutes(10);

  /** Jobs with the same key have the same traces. */
  record Key(String upload, String fingerprint) {
    static Key of(JobRecord job) {
      return new Key(job.upload().digest(), job.requireResult().fingerprint());
    }
  }

  interface Question<T> {
    T ask(UploadedProgram program) throws IOException;
  }

  private final JobStore store;
  private final BuilderFactory builders;

  /** A program that is dropped while in use stays in the heap, so its users are bounded too. */
  private final Semaphore users = new Semaphore(MAX_OPEN, true);

  private final Cache<Key, UploadedProgram> open =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .scheduler(Scheduler.systemScheduler())
          .maximumSize(MAX_OPEN)
          .expireAfterAccess(MAX_IDLE)
          .build();

  OpenPrograms(JobStore store, BuilderFactory builders) {
    this.store = store;
    this.builders = builders;
  }

  <T> T ask(JobRecord job, Question<T> question) throws IOException {
    Key key = Key.of(job);
    if (users.getQueueLength() >= MAX_WAITING) {
      throw new RefusedRequest(Reason.BUSY, "too many requests wait for traces; try again later");
    }
    users.acquireUninterruptibly();
    try {
      return question.ask(open.get(key, absent -> reopen(job)));
    } catch (RuntimeException | Error e) {
      // Its analysis may have stopped halfway.
      open.invalidate(key);
      throw e;
    } finally {
      users.release();
    }
  }

  /** After a restart, Moat or its options may differ. A trace must still fit the stored verdict. */
  private UploadedProgram reopen(JobRecord job) {
    JobRecord.Result result = job.requireResult();
    UploadedProgram program =
        new UploadedProgram(job.upload(), store.directory(job.upload()), builders);
    try {
      if (program.moat().fingerprint().equals(result.fingerprint())
          || UploadedProgram.answers(program.report((done, total) -> {}))
              .equals(result.answers())) {
        return program;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new RefusedRequest(
        Reason.STALE,
        "Moat, the JDK or the options of the service have changed this job's verdicts since it"
            + " ran; upload it again for traces");
  }

  long size() {
    return open.estimatedSize();
  }

  void clear() {
    open.invalidateAll();
  }
}
