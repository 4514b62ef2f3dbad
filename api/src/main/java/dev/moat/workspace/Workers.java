package dev.moat.workspace;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Shares a list of jobs among a number of threads, the caller's among them. */
final class Workers {
  private Workers() {}

  /**
   * Runs every job, and rethrows the first failure.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  static void run(int jobs, int threads, IntConsumer job) {
    int count = Math.max(1, Math.min(threads, jobs));
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    AtomicIntegerArray taken = new AtomicIntegerArray(jobs);
    // Neighbouring jobs need the same callees, so each thread starts far from the others.
    IntConsumer worker =
        number -> {
          try {
            int start = (int) ((long) jobs * number / count);
            for (int step = 0; step < jobs && failure.get() == null; step++) {
              if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("the analysis was interrupted");
              }
              int index = (start + step) % jobs;
              if (taken.compareAndSet(index, 0, 1)) {
                job.accept(index);
              }
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          }
        };
    List<Thread> others =
        IntStream.range(1, count)
            .mapToObj(number -> new Thread(() -> worker.accept(number), "moat-" + number))
            .toList();
    others.forEach(Thread::start);
    worker.accept(0);
    others.forEach(Uninterruptibles::joinUninterruptibly);
    Throwable first = failure.get();
    if (first != null) {
      Throwables.throwIfUnchecked(first);
    }
  }
}
