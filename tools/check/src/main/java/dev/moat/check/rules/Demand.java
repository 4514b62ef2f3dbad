package dev.moat.check.rules;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** What a rule asks for. */
public enum Demand {
  NO_ESCAPE("NoEscape"),
  NO_ALLOCATION("NoAllocation"),
  IGNORE_ALLOCATION("IgnoreAllocation"),
  CONFINED("Confined"),
  TAKES_OWNERSHIP("TakesOwnership");

  private final String descriptor;

  Demand(String annotation) {
    this.descriptor = "Ldev/moat/annotations/" + annotation + ";";
  }

  /** The word used in rule files, such as {@code no-escape}. */
  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static Optional<Demand> ofAnnotation(String descriptor) {
    return Arrays.stream(values())
        .filter(demand -> demand.descriptor.equals(descriptor))
        .findFirst();
  }
}
