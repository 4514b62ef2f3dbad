package dev.moat.api;

/**
 * A class that keeps some part of a closed world open.
 *
 * @param className like {@code a.B$C}; for a nested archive that cannot be read, its path
 * @param cause what is said of it, such as {@code cannot be read or trusted}
 */
public record Reopening(String className, String cause, Extent extent) {
  /** The types that may have unseen subclasses because of it, from the fewest to the most. */
  public enum Extent {
    /** Those of its own package: it is missing, and the entry points reach no use of it. */
    PACKAGE,

    /**
     * Also those of the libraries and the JDK, and those that the application casts to: it is
     * missing, and only libraries refer to it.
     */
    LIBRARIES,

    /** The same as in an open world. */
    WORLD
  }
}
