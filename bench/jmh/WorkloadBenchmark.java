package workloads.jmh;

import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One turn of a workload, from whichever jar is on the class path. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class WorkloadBenchmark {
  private static final int TURNS = 2_000;

  /** Such as {@code Values.merged}. */
  @Param("Values.merged")
  public String workload;

  private Method method;

  @Setup
  public void find() throws ReflectiveOperationException {
    String[] parts = workload.split("\\.");
    method = Class.forName("workloads." + parts[0]).getMethod(parts[1], int.class);
    System.out.println("checksum " + run());
  }

  @Benchmark
  @OperationsPerInvocation(TURNS)
  public Object run() throws ReflectiveOperationException {
    return method.invoke(null, TURNS);
  }
}
