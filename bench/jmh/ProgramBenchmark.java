package workloads.jmh;

import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One round of whichever real program's driver is on the class path. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class ProgramBenchmark {
  private Method driver;

  @Setup
  public void find() throws ReflectiveOperationException {
    driver = Class.forName("Driver").getMethod("run", int.class);
  }

  @Benchmark
  public Object run() throws ReflectiveOperationException {
    return driver.invoke(null, 1);
  }
}
