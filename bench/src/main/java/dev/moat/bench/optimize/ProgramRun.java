package dev.moat.bench.optimize;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import jdk.jfr.Recording;

/**
 * {@code ProgramRun SCALE RUNS [PROFILE]} runs the {@code Driver} on the class path that often to
 * warm it up and as often again. It prints the checksum, and the median bytes and milliseconds of
 * processor time that the main thread needed for one of the later runs. Then it may record the
 * allocations of one more run.
 */
public final class ProgramRun {
  private static final long NANOS_PER_MILLI = 1_000_000;

  private ProgramRun() {}

  public static void main(String[] arguments) throws ReflectiveOperationException, IOException {
    Method driver = Class.forName("Driver").getMethod("run", int.class);
    int scale = Integer.parseInt(arguments[0]);
    int runs = Integer.parseInt(arguments[1]);
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long[] bytes = new long[runs];
    long[] nanos = new long[runs];
    Object checksum = "";
    for (int run = 0; run < 2 * runs; run++) {
      long bytesBefore = thread.getCurrentThreadAllocatedBytes();
      long nanosBefore = thread.getCurrentThreadCpuTime();
      checksum = driver.invoke(null, scale);
      nanos[run % runs] = thread.getCurrentThreadCpuTime() - nanosBefore;
      bytes[run % runs] = thread.getCurrentThreadAllocatedBytes() - bytesBefore;
    }
    System.out.println(checksum + " " + median(bytes) + " " + median(nanos) / NANOS_PER_MILLI);
    if (arguments.length > 2) {
      try (Recording recording = new Recording()) {
        recording.enable("jdk.ObjectAllocationInNewTLAB").withStackTrace();
        recording.enable("jdk.ObjectAllocationOutsideTLAB").withStackTrace();
        recording.start();
        driver.invoke(null, scale);
        recording.dump(Path.of(arguments[2]));
      }
    }
  }

  private static long median(long[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }
}
