package dev.moat.bench.generate;

import dev.moat.report.files.TextFile;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * The sources of programs for the oracle of steady-state rules. Each is a class of the package
 * {@code gen} whose method {@code hot} must not allocate once it is warm.
 */
public final class SteadyPaths {
  /** Takes names of classes, and prints how often each public method allocates once it is warm. */
  public static final String METER = "gen.WarmMeter";

  private static final Grammar GRAMMAR =
      new Grammar(TextFile.resource(SteadyPaths.class, "steady-paths.grammar"));
  private static final String TEMPLATE =
      TextFile.resource(SteadyPaths.class, "SteadyPath.java.txt");

  private SteadyPaths() {}

  /** The simple name of the program of a seed, which must not be negative. */
  public static String name(long seed) {
    return "S" + seed;
  }

  public static String source(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    return GRAMMAR.expand(TEMPLATE.replace("NAME", name(seed)), random);
  }

  public static String meterSource() {
    return TextFile.resource(SteadyPaths.class, "WarmMeter.java.txt");
  }
}
