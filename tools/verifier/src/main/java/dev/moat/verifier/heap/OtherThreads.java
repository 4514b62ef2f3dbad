package dev.moat.verifier.heap;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How much each other thread of the program had run at some moment. A walk cannot see the stack of
 * a thread, so what it finds is the current thread's doing only if no other has run since.
 */
public final class OtherThreads {
  private static final long UNKNOWN = -1;
  private static final String CLEANER = "jdk.internal.misc.InnocuousThread";
  private static final int HEADROOM = 16;

  private final Map<Long, Long> cpuTimes;

  private OtherThreads(Map<Long, Long> cpuTimes) {
    this.cpuTimes = cpuTimes;
  }

  /** Leaves out the JVM's own threads and its cleaners, which hold only what the heap shows. */
  public static OtherThreads now() {
    ThreadGroup root = rootGroup();
    return new OtherThreads(
        all().stream()
            .filter(thread -> thread != Thread.currentThread() && thread.getThreadGroup() != root)
            .filter(thread -> !thread.getClass().getName().equals(CLEANER))
            .collect(Collectors.toMap(Thread::getId, thread -> cpuTime(thread.getId()))));
  }

  public boolean haveNotRunSince() {
    return cpuTimes.entrySet().stream()
        .allMatch(then -> then.getValue() != UNKNOWN && then.getValue() == cpuTime(then.getKey()));
  }

  static List<Thread> all() {
    ThreadGroup root = rootGroup();
    Thread[] threads = new Thread[2 * root.activeCount() + HEADROOM];
    return Arrays.asList(threads).subList(0, root.enumerate(threads));
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }

  private static long cpuTime(long thread) {
    try {
      return ManagementFactory.getThreadMXBean().getThreadCpuTime(thread);
    } catch (UnsupportedOperationException | NoClassDefFoundError e) {
      return UNKNOWN;
    }
  }
}
