package dev.moat.server.job;

import static java.util.Objects.requireNonNull;

import dev.moat.server.store.JobRecord;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;

/** A job in memory. Any thread may read it; only {@link Jobs} changes its record. */
public final class Job {
  /** The methods of the inputs that have been analysed. Both are 0 until the total is known. */
  public record Progress(int done, int total) {}

  private final Set<Runnable> waiting = ConcurrentHashMap.newKeySet();
  private final AtomicReference<Progress> progress = new AtomicReference<>(new Progress(0, 0));
  private volatile JobRecord record;

  Job(JobRecord record) {
    this.record = record;
  }

  public JobRecord record() {
    return record;
  }

  public Progress progress() {
    JobRecord.Result result = record.result();
    return result == null
        ? requireNonNull(progress.get())
        : new Progress(result.counts().methods(), result.counts().methods());
  }

  /** Completes when the job has finished or the time is up, and holds no thread meanwhile. */
  public CompletableFuture<Job> await(Duration patience) {
    CompletableFuture<Job> waiter = new CompletableFuture<>();
    Runnable wake = () -> waiter.complete(this);
    waiting.add(wake);
    if (record.state().isFinal()) {
      wake.run();
    }
    return waiter
        .completeOnTimeout(this, patience.toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((job, failure) -> waiting.remove(wake));
  }

  void advance(int done, int total) {
    progress.updateAndGet(known -> done > known.done() ? new Progress(done, total) : known);
  }

  void become(JobRecord next) {
    record = next;
    if (next.state().isFinal()) {
      wake();
    }
  }

  void wake() {
    waiting.forEach(Runnable::run);
  }
}
