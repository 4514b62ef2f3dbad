package profile;

import java.nio.file.Path;
import jdk.jfr.Recording;

/** Starts its recording late, as {@code jcmd PID JFR.start} does. */
public class LateRecording {
  static Object sink;

  static void startUp() {
    for (int i = 0; i < 2_000_000; i++) sink = new byte[1008];
  }

  static void rare() {
    for (int i = 0; i < 16_000; i++) sink = new long[126];
  }

  static void hot() {
    for (int i = 0; i < 1_000_000; i++) sink = new int[252];
  }

  public static void main(String[] arguments) throws Exception {
    startUp();
    Recording recording = new Recording();
    recording.enable("jdk.ObjectAllocationSample").with("throttle", "300/s").withStackTrace();
    Thread operator = new Thread(recording::start);
    operator.start();
    operator.join();
    rare();
    hot();
    recording.stop();
    recording.dump(Path.of(arguments[0]));
  }
}
