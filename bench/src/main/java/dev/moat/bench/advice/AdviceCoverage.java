package dev.moat.bench.advice;

import dev.moat.advice.Advice;
import dev.moat.advice.Advisor;
import dev.moat.advice.HotSpots;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.tasks.ProfileFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * {@code AdviceCoverage HOME RECORDING} prints how much of a recording is charged to a line, lies
 * at lines with advice, is promised by that advice, and is promised by proven advice. The inputs
 * are the driver and the jars of a program that {@code bench/programs/prepare} has laid out.
 */
public final class AdviceCoverage {
  private AdviceCoverage() {}

  public static void main(String[] arguments) throws IOException {
    Path home = Path.of(arguments[0]);
    MoatBuilder program = Moat.builder().input(home.resolve("classes"));
    jars(home.resolve("input")).forEach(program::input);
    jars(home.resolve("lib")).forEach(program::classPath);
    try (Moat moat = program.open()) {
      HotSpots spots = new Advisor(moat).hotSpots(ProfileFile.read(Path.of(arguments[1])));
      List<Advice> advice = spots.lines().stream().flatMap(line -> line.advice().stream()).toList();
      double percent = 100.0 / spots.total();
      System.out.printf(
          Locale.ROOT,
          "%-10s charged %5.1f  with advice %5.1f  promised %5.1f  proven %5.1f%n",
          home.getFileName(),
          percent * spots.charged(),
          percent * spots.advised(),
          percent * advice.stream().mapToLong(Advice::bytes).sum(),
          percent * advice.stream().filter(Advice::proven).mapToLong(Advice::bytes).sum());
    }
  }

  private static List<Path> jars(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(directory)) {
      return files.sorted().toList();
    }
  }
}
