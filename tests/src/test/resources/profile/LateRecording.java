package profile;

/** Allocates most before {@link LateRecorder} starts to record. */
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
}
