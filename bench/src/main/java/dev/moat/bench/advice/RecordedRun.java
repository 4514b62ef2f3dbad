package dev.moat.bench.advice;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import jdk.jfr.Recording;

/**
 * {@code RecordedRun SCALE RUNS FILE} runs the {@code Driver} on the class path that often to warm
 * it up, and as often again under the flight recorder.
 */
public final class RecordedRun {
  private RecordedRun() {}

  public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
    Method driver = Class.forName("Driver").getMethod("run", int.class);
    int scale = Integer.parseInt(arguments[0]);
    int runs = Integer.parseInt(arguments[1]);
    try (Recording recording = new Recording()) {
      recording.enable("jdk.ObjectAllocationSample").with("throttle", "20000/s").withStackTrace();
      for (int run = 0; run < 2 * runs; run++) {
        if (run == runs) {
          recording.start();
        }
        driver.invoke(null, scale);
      }
      recording.stop();
      recording.dump(Path.of(arguments[2]));
    }
  }
}
