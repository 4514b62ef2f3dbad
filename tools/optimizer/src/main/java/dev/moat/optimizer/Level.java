package dev.moat.optimizer;

import dev.moat.optimizer.context.Budget;

/** How far the optimiser goes. The ordinal is the number on the command line. */
public enum Level {
  /** Copies the jar. */
  NONE,

  /** Removes objects, copies and locks where that costs little code, and adds no member. */
  SMALL,

  /** Also sinks allocations, reuses objects, adds variants and drops reference counting. */
  STANDARD,

  /** The same, spending more code. */
  FULL;

  boolean includes(Level other) {
    return compareTo(other) >= 0;
  }

  /** Hot code may spend what the next level does, unless that level is the first to add members. */
  Budget budget(boolean profiled) {
    return profiled && this == STANDARD ? FULL.budget() : budget();
  }

  Budget budget() {
    return switch (this) {
      case NONE, SMALL -> new Budget(40, 0, 16, 96, false);
      case STANDARD -> new Budget(200, 400, 200, 600, true);
      case FULL -> new Budget(500, 1200, 500, 2000, true);
    };
  }
}
