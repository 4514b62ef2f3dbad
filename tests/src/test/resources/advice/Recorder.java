package advice;

import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Objects;
import jdk.jfr.Recording;

/** Runs the examples and their twins. Without thread-local buffers, every object is an event. */
public class Recorder {
  public static void main(String[] arguments) throws Exception {
    try (Recording recording = new Recording()) {
      recording.enable("jdk.ObjectAllocationOutsideTLAB").withStackTrace();
      runAll();
      recording.start();
      runAll();
      recording.stop();
      recording.dump(Path.of(arguments[0]));
    }
  }

  private static void runAll() throws Exception {
    for (int n = 1000; n < 1006; n++) {
      for (Class<?> example : Examples.class.getClasses()) {
        Object before = example.getMethod("before", int.class).invoke(null, n);
        if (!Objects.equals(before, example.getMethod("after", int.class).invoke(null, n))) {
          throw new AssertionError(example + " changes its result");
        }
      }
      for (Method twin : Twins.class.getMethods()) {
        if (twin.getDeclaringClass() == Twins.class) {
          twin.invoke(null, n);
        }
      }
    }
  }
}
