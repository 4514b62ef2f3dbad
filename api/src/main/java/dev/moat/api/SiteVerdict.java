package dev.moat.api;

import java.util.Locale;
import java.util.Set;

/**
 * How far the objects of one allocating instruction get.
 *
 * @param type such as {@code a.Point} or {@code int[]}; for a lambda, its functional interface
 * @param routes every way out that was found; empty if the objects stay in the frame
 * @param effects what may be done to them
 */
public record SiteVerdict(
    Position position,
    Kind kind,
    String type,
    Set<Route> routes,
    State state,
    Loop loop,
    Set<Effect> effects,
    Strategy strategy) {
  /** The sort of instruction. */
  public enum Kind {
    /** {@code new}. */
    OBJECT,
    /** An array creation, with all its rows. */
    ARRAY,
    /** A lambda that captures something. */
    LAMBDA,
    /** A string concatenation by {@code invokedynamic}. */
    CONCAT;

    private final String label = name().toLowerCase(Locale.ROOT);

    /** The word used in reports. */
    public String label() {
      return label;
    }
  }

  /** The widest scope of its routes. {@link Scope#FRAME} holds on every execution. */
  public Scope scope() {
    return Scope.of(routes);
  }

  /** Whether the address of the objects may matter. */
  public boolean identity() {
    return effects.contains(Effect.IDENTITY);
  }
}
