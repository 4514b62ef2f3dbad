package dev.moat.bench.generate;

import dev.moat.report.files.TextFile;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * The sources of programs for the oracle of {@code moat check}. Each is a class of the package
 * {@code gen} whose method {@code hot} must not allocate, among handlers, overrides and promises.
 */
public final class HotPaths {
  /** Takes names of programs, and prints those that allocate in a call that returns. */
  public static final String METER = "gen.Meter";

  private static final Grammar GRAMMAR =
      new Grammar(TextFile.resource(HotPaths.class, "hot-paths.grammar"));
  private static final String TEMPLATE = TextFile.resource(HotPaths.class, "HotPath.java.txt");

  private HotPaths() {}

  /** The simple name of the program of a seed, which must not be negative. */
  public static String name(long seed) {
    return "H" + seed;
  }

  public static String source(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    return GRAMMAR.expand(TEMPLATE.replace("NAME", name(seed)), random);
  }

  /** The class that every program needs. */
  public static String meterSource() {
    return TextFile.resource(HotPaths.class, "Meter.java.txt");
  }
}
