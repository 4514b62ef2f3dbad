package dev.moat.bench.generate;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Drops statements from a failing program until no single one can go. */
public final class Shrinker {
  /** Tries many programs at once, since starting a compiler and a JVM costs more than a program. */
  public interface Trial {
    /** Those of the programs that show the fault. */
    List<GeneratedProgram> failing(List<GeneratedProgram> programs) throws IOException;
  }

  private Shrinker() {}

  public static GeneratedProgram shrink(GeneratedProgram failing, Trial trial) throws IOException {
    GeneratedProgram smallest = failing;
    while (smallest.size() > 0) {
      Optional<GeneratedProgram> smaller =
          trial.failing(candidates(smallest)).stream()
              .min(Comparator.comparingInt(GeneratedProgram::size));
      if (smaller.isEmpty()) {
        break;
      }
      smallest = smaller.get().without(Set.of(), failing.name());
    }
    return smallest;
  }

  /** The program without each half of its statements, each quarter, and so on down to each one. */
  private static List<GeneratedProgram> candidates(GeneratedProgram program) {
    List<Integer> statements = program.statements();
    List<GeneratedProgram> candidates = new ArrayList<>();
    for (int run = Integer.highestOneBit(statements.size()); run > 0; run /= 2) {
      for (int from = 0; from < statements.size(); from += run) {
        List<Integer> dropped = statements.subList(from, Math.min(from + run, statements.size()));
        candidates.add(
            program.without(Set.copyOf(dropped), program.name() + "_" + candidates.size()));
      }
    }
    return candidates;
  }
}
