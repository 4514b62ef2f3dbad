package dev.moat.server.job;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.moat.api.Report;
import dev.moat.report.json.JsonReport;
import dev.moat.server.store.JobRecord;
import dev.moat.server.store.JobStore;
import dev.moat.server.store.Limits;
import dev.moat.server.store.Log;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.Scratch;
import dev.moat.server.store.Upload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Runs the jobs, one at a time and each on all threads. So the heap holds one analysis, and when
 * memory runs out there is no doubt which job to fail.
 */
public final class Worker implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Jobs jobs;
  private final JobStore store;
  private final BuilderFactory builders;
  private final CacheMeter meter;
  private final BooleanSupplier freeMemory;
  private final Limits limits;
  private final Log log;
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(
          1, new ThreadFactoryBuilder().setNameFormat("moat-time-limit").setDaemon(true).build());
  private final Thread thread = new Thread(this::work, "moat-jobs");
  private HeapReserve reserve = new HeapReserve();

  /**
   * Makes a worker that has not started.
   *
   * @param freeMemory drops what is only held for speed, and tells whether there was any
   */
  public Worker(
      Jobs jobs,
      JobStore store,
      BuilderFactory builders,
      CacheMeter meter,
      BooleanSupplier freeMemory,
      Limits limits,
      Log log) {
    this.jobs = jobs;
    this.store = store;
    this.builders = builders;
    this.meter = meter;
    this.freeMemory = freeMemory;
    this.limits = limits;
    this.log = log;
    timer.setRemoveOnCancelPolicy(true);
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  private void work() {
    try {
      for (Job job = jobs.take(); job != null; job = jobs.take()) {
        runWithinLimit(job);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      timer.shutdownNow();
    }
  }

  /** A job that has failed is no longer wanted, so its analysis ends at the next method. */
  private void runWithinLimit(Job job) {
    RefusedRequest late =
        new RefusedRequest(
            RefusedRequest.Reason.TIME_LIMIT,
            "the job ran past the time limit of "
                + limits.jobSeconds()
                + " s; upload less at a time, or start the service with a larger --max-job-seconds");
    Future<?> deadline =
        timer.schedule(() -> jobs.fail(job, late), limits.jobSeconds(), TimeUnit.SECONDS);
    try {
      run(job);
    } finally {
      deadline.cancel(false);
    }
  }

  private void run(Job job) {
    try {
      try {
        attempt(job);
      } catch (RuntimeException | OutOfMemoryError e) {
        // What other clients left in memory must not cost this job its result.
        if (!Log.isOutOfMemory(e) || !freeMemory.getAsBoolean()) {
          throw e;
        }
        log.warn("job " + job.record().id() + ": the heap is full; trying again with it cleared");
        attempt(job);
      }
    } catch (IOException | RuntimeException | Error e) {
      if (isWanted(job)) {
        jobs.fail(job, log.explain("job " + job.record().id(), e));
      }
    }
  }

  private void attempt(Job job) throws IOException {
    if (reserve.isSpent()) {
      reserve = new HeapReserve();
    }
    try (Scratch scratch = store.scratch()) {
      Path file = scratch.file("report.json");
      JobRecord.Result result = analyse(job, file);
      meter.add(result.stats());
      jobs.complete(job, result, file);
    }
  }

  private JobRecord.Result analyse(Job job, Path file) throws IOException {
    Upload upload = job.record().upload();
    try (UploadedProgram program =
        new UploadedProgram(upload, store.directory(upload), builders, () -> requireWanted(job))) {
      Report report = program.report((done, total) -> advance(job, done, total));
      try (OutputStream out = Files.newOutputStream(file)) {
        JsonReport.write(report, out);
      }
      return new JobRecord.Result(
          program.moat().fingerprint(),
          UploadedProgram.answers(report),
          JobStore.checksum(file),
          new JobRecord.Counts(
              report.methods().stream().mapToInt(method -> method.sites().size()).sum(),
              report.methods().stream().mapToInt(method -> method.captures().size()).sum(),
              report.methods().size(),
              report.problems().size()),
          JobRecord.Stats.of(report.statistics()));
    }
  }

  /**
   * A job is stopped from here and not by an interrupt, which would close any channel that the
   * thread is reading, such as the jars of a JDK that all jobs share.
   */
  private static void requireWanted(Job job) {
    if (!isWanted(job)) {
      throw new CancellationException();
    }
  }

  private void advance(Job job, int done, int total) {
    requireWanted(job);
    if (reserve.isSpent()) {
      throw new OutOfMemoryError("the heap is full");
    }
    job.advance(done, total);
  }

  private static boolean isWanted(Job job) {
    return job.record().state() == JobRecord.State.RUNNING;
  }

  @Override
  public void close() {
    jobs.stop();
    Uninterruptibles.joinUninterruptibly(thread, PATIENCE);
  }
}
