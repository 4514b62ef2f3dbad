package dev.moat.api;

import java.util.List;
import java.util.Locale;

/**
 * Who owns the result of a method. Where it may be several things, the last of their kinds counts.
 *
 * @param of the names of the parameters that it may be, or may lie inside
 */
public record ResultOwnership(Kind kind, List<String> of) {
  /** From the strongest promise to the weakest. */
  public enum Kind {
    /** A new object that only the result leads to, or null. It may hold older objects. */
    FRESH,
    /** A parameter itself. */
    ALIAS,
    /** An object that a parameter holds. */
    VIEW,
    /** An object that other code can reach. */
    SHARED;

    private final String label = name().toLowerCase(Locale.ROOT);

    /** The word used in reports. */
    public String label() {
      return label;
    }
  }
}
