package dev.moat.api;

import java.util.List;
import java.util.Locale;

/**
 * Something that may be wrong or wasteful. Those about copies are proven. The others are advice.
 *
 * @param statement the one that it is about; for a parameter, the first of the method
 * @param remedies for a resource, the earliest statements before which it could be closed
 */
public record Finding<S>(
    Kind kind, S statement, String message, List<Trace.Step> trace, List<S> remedies) {
  /** What was found. */
  public enum Kind {
    /** An object or a parameter is handed to another thread or task. */
    CROSSES_THREADS,
    /** An argument is used after a call that was declared to take ownership of it. */
    USE_AFTER_MOVE,
    /** A resource stays in its frame, and some path does not close it. */
    NOT_CLOSED,
    /** A copy of an array is only read, while this thread leaves the original alone. */
    COPY_COULD_BE_VIEW,
    /** The original of a whole copy has no other reference, and is never used again. */
    COPY_COULD_BE_MOVE;

    /** The word used in reports, such as {@code not-closed}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
