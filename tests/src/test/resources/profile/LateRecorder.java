package profile;

import java.nio.file.Path;
import jdk.jfr.Recording;

/** Starts its recording late, as {@code jcmd PID JFR.start} does. */
public class LateRecorder {
  public static void main(String[] arguments) throws Exception {
    LateRecording.startUp();
    Recording recording = new Recording();
    recording.enable("jdk.ObjectAllocationSample").with("throttle", "300/s").withStackTrace();
    Thread operator = new Thread(recording::start);
    operator.start();
    operator.join();
    LateRecording.rare();
    LateRecording.hot();
    recording.stop();
    recording.dump(Path.of(arguments[0]));
  }
}
