package dev.moat.lsp;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Threads that do not keep the process alive. */
final class Threads {
  private Threads() {}

  /** Once it is shut down it drops new tasks, since work under way may still hand it some. */
  static ExecutorService pool(String name, int size) {
    ThreadFactory factory =
        task -> {
          Thread thread = new Thread(task, "moat-" + name);
          thread.setDaemon(true);
          return thread;
        };
    return new ThreadPoolExecutor(
        size,
        size,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        factory,
        new ThreadPoolExecutor.DiscardPolicy());
  }
}
