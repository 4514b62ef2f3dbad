package dev.moat.optimizer.standin;

import java.util.OptionalDouble;

/** Plays {@link OptionalDouble}. */
final class MaybeDouble {
  private final boolean present;
  private final double content;

  private MaybeDouble(boolean present, double content) {
    this.present = present;
    this.content = content;
  }

  static MaybeDouble empty() {
    return new MaybeDouble(false, 0);
  }

  static MaybeDouble of(double content) {
    return new MaybeDouble(true, content);
  }

  boolean isPresent() {
    return present;
  }

  boolean isEmpty() {
    return !present;
  }

  double getAsDouble() {
    return present ? content : OptionalDouble.empty().getAsDouble();
  }

  double orElse(double fallback) {
    return present ? content : fallback;
  }
}
