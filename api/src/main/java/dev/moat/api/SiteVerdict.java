package dev.moat.api;

import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How far the objects of one allocating instruction get.
 *
 * @param type such as {@code a.Point} or {@code int[]}; for a lambda, its functional interface
 * @param routes every way out that was found; empty if the objects stay in the frame
 * @param effects what may be done to them
 * @param conditional a narrower scope that needs conditions; null if there is none
 * @param reachable false if the site cannot run from the program's {@linkplain MoatBuilder#entry
 *     entry points}
 */
public record SiteVerdict(
    Position position,
    Kind kind,
    String type,
    Set<Route> routes,
    State state,
    Loop loop,
    Set<Effect> effects,
    Strategy strategy,
    @Nullable ConditionalScope conditional,
    boolean reachable) {
  /** A site that may run, and gains nothing from conditions. */
  public SiteVerdict(
      Position position,
      Kind kind,
      String type,
      Set<Route> routes,
      State state,
      Loop loop,
      Set<Effect> effects,
      Strategy strategy) {
    this(position, kind, type, routes, state, loop, effects, strategy, null, true);
  }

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
