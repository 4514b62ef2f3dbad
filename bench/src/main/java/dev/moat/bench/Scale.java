package dev.moat.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Report;
import java.lang.management.ManagementFactory;
import java.lang.module.ModuleFinder;
import java.util.Locale;

/**
 * Analyses inputs as one program, and prints what each method cost: processor time, and the heap
 * that stays in use while the program is open. The input {@code jrt:/} is every module of the JDK.
 */
public final class Scale {
  private Scale() {}

  public static void main(String[] arguments) {
    MoatBuilder builder = Moat.builder().noCache();
    for (String input : arguments) {
      if (input.equals("jrt:/")) {
        ModuleFinder.ofSystem()
            .findAll()
            .forEach(module -> builder.input(input + module.descriptor().name()));
      } else {
        builder.input(input);
      }
    }
    try (Moat moat = builder.open()) {
      Report report = moat.report();
      double wall = ManagementFactory.getRuntimeMXBean().getUptime() / 1e3;
      double cpu =
          ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime()
              / 1e9;
      ManagementFactory.getMemoryMXBean().gc();
      long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
      int methods = moat.statistics().methodsAnalyzed();
      System.out.printf(
          Locale.ROOT,
          "%d methods, %d problems: %.1f s wall, %.1f s CPU, %d MB; for each %.3f ms CPU, %.2f KB%n",
          methods,
          report.problems().size(),
          wall,
          cpu,
          heap >> 20,
          cpu * 1e3 / methods,
          heap / 1024.0 / methods);
    }
  }
}
