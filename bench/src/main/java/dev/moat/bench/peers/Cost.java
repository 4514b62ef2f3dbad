package dev.moat.bench.peers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What a whole process took. Times are in seconds, and memory is its peak resident size. */
record Cost(double wall, double cpu, double megabytes) {
  private static final int KILOBYTES_PER_MEGABYTE = 1024;

  /** The medians of the runs that {@code bench/measure.sh} has appended to a file. */
  static Cost read(Path times) throws IOException {
    List<Cost> runs = Files.readAllLines(times).stream().map(Cost::parse).toList();
    return new Cost(
        median(runs, Cost::wall), median(runs, Cost::cpu), median(runs, Cost::megabytes));
  }

  private static Cost parse(String line) {
    double[] fields = Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    return new Cost(fields[0], fields[1] + fields[2], fields[3] / KILOBYTES_PER_MEGABYTE);
  }

  private static double median(List<Cost> runs, ToDoubleFunction<Cost> measure) {
    double[] sorted = runs.stream().mapToDouble(measure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
