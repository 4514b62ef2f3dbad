package dev.moat.bench;

import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.report.json.JsonReport;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;

/**
 * Fills an empty cache, and prints what limits such a run on many processors: the share of its
 * processor time that one thread spends alone, and how long workers wait for locks. A worker that
 * loses its processor keeps its locks, so give it no more threads than the machine has idle.
 *
 * <p>Arguments: the input, an empty directory, and the number of threads.
 */
public final class Contention {
  private static final String WORKER = "moat-\\d+";
  private static final int LOCKS_SHOWN = 4;

  /** The processor time of each thread when it had done its first method, and its last. */
  private final Map<Thread, long[]> working = new ConcurrentHashMap<>();

  /** How long the workers took, by the clock. */
  private long elapsed;

  private Contention() {}

  public static void main(String[] arguments) throws IOException {
    Path scratch = Path.of(arguments[1]);
    Path events = Files.createDirectories(scratch).resolve("waits.jfr");
    int threads = Integer.parseInt(arguments[2]);
    Contention run = new Contention();
    long alone;
    try (Recording recording = new Recording()) {
      recording.enable("jdk.JavaMonitorEnter").withThreshold(Duration.ZERO).withStackTrace();
      recording.enable("jdk.ThreadPark").withThreshold(Duration.ZERO).withStackTrace();
      recording.start();
      alone = run.analyse(arguments[0], scratch, threads);
      recording.dump(events);
    }
    // The main thread also waits for the cache and for the others, so only those are counted.
    Map<String, Long> waits = waitsByPlace(events);
    long waited = waits.values().stream().mapToLong(Long::longValue).sum();
    long shared = run.working.values().stream().mapToLong(span -> span[1] - span[0]).sum();
    double serial = (double) alone / (alone + shared);
    double blocked = (double) waited / Math.max(1, threads - 1) / run.elapsed;
    System.out.printf(
        Locale.ROOT,
        "%d threads: %.1f s CPU alone, %.1f s shared; serial share %.1f%%, a worker waits %.1f%% of its time%n",
        threads,
        alone / 1e9,
        shared / 1e9,
        serial * 100,
        blocked * 100);
    waits.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(LOCKS_SHOWN)
        .forEach(
            wait ->
                System.out.printf("  %6d ms in %s%n", wait.getValue() / 1_000_000, wait.getKey()));
    for (int processors : new int[] {8, 16, 64}) {
      System.out.printf(
          Locale.ROOT,
          "  by Amdahl's law at most %.1f times as fast on %d processors as on one%n",
          1 / (serial + (1 - serial) / processors),
          processors);
    }
  }

  /** The processor time that the calling thread spends before and after the shared part. */
  private long analyse(String input, Path cache, int threads) throws IOException {
    long start = cpuTime();
    try (Moat moat = Moat.builder().input(input).cache(cache).threads(threads).open()) {
      long begun = System.nanoTime();
      Report report =
          moat.report(
              (done, total) -> {
                long now = cpuTime();
                working.computeIfAbsent(Thread.currentThread(), key -> new long[] {now, now})[1] =
                    now;
              });
      elapsed = System.nanoTime() - begun;
      JsonReport.write(report, OutputStream.nullOutputStream());
    }
    long[] own = working.getOrDefault(Thread.currentThread(), new long[2]);
    return cpuTime() - start - (own[1] - own[0]);
  }

  private static long cpuTime() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }

  private static Map<String, Long> waitsByPlace(Path events) throws IOException {
    Map<String, Long> waits = new HashMap<>();
    for (RecordedEvent event : RecordingFile.readAllEvents(events)) {
      if (event.getThread() != null
          && event.getStackTrace() != null
          && event.getThread().getJavaName().matches(WORKER)) {
        String place =
            event.getStackTrace().getFrames().stream()
                .map(RecordedFrame::getMethod)
                .map(method -> method.getType().getName() + "." + method.getName())
                .filter(name -> name.startsWith("dev.moat.") && !name.contains(".memo."))
                .findFirst()
                .orElse("the JVM");
        waits.merge(place, event.getDuration().toNanos(), Long::sum);
      }
    }
    return waits;
  }
}
