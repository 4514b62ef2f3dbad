package workloads.jmh;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.ServiceLoader;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/**
 * A real program's driver on two jars, each in a loader of its own. They take turns round by round,
 * since the speed of a shared machine drifts by more than a rewrite changes.
 */
@State(Scope.Thread)
public class ProgramBenchmark {
  /** The nanoseconds that each side has taken. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Nanos {
    public long original;
    public long optimised;
  }

  /** The class path of the original. */
  @Param("")
  public String before = "";

  @Param("")
  public String after = "";

  /** In a fixed order, the collections of a small heap can all fall to one side. */
  private final Random order = new Random(0);

  private Method original;
  private Method optimised;

  @Setup
  public void load() throws IOException, ReflectiveOperationException {
    original = driver(before);
    optimised = driver(after);
  }

  private static Method driver(String classPath) throws IOException, ReflectiveOperationException {
    List<URL> path = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator)) {
      path.add(new File(entry).toURI().toURL());
    }
    ClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    // A JDBC driver registers when it is loaded, and the JDK looks for drivers in one loader only.
    ServiceLoader.load(java.sql.Driver.class, loader).forEach(registered -> {});
    return loader.loadClass("Driver").getMethod("run", int.class);
  }

  @Benchmark
  public void run(Nanos nanos, Blackhole results) throws ReflectiveOperationException {
    boolean originalFirst = order.nextBoolean();
    long first = round(originalFirst ? original : optimised, results);
    long second = round(originalFirst ? optimised : original, results);
    nanos.original += originalFirst ? first : second;
    nanos.optimised += originalFirst ? second : first;
  }

  private static long round(Method driver, Blackhole results) throws ReflectiveOperationException {
    Thread.currentThread().setContextClassLoader(driver.getDeclaringClass().getClassLoader());
    long start = System.nanoTime();
    results.consume(driver.invoke(null, 1));
    return System.nanoTime() - start;
  }
}
