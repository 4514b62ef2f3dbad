package dev.moat.api;

import java.util.List;

/**
 * Something that may allocate, but not in a warm program.
 *
 * @param subject the field that grows or is filled, or the method that does not run, as {@code
 *     a.B#items}
 * @param path the calls that lead there, and last the instruction itself
 */
@ForMoatTools
public record ExcusedAllocation(Kind kind, String subject, List<Position> path) {
  /** Why a warm program does not pay. */
  public enum Kind {
    /** Storage that is kept is resized. */
    GROWTH,
    /** A field or a thread-local variable is filled once. */
    FIRST_USE,
    /** Many keys of a hash map collide. */
    TREE_BIN,
    /** Threads compete for a lock or a counter. */
    CONTENTION,
    /** The level debug or trace is on. */
    LOGGING,
    /** A virtual thread waits. */
    VIRTUAL_THREAD,
    /** A library's assertions are on. */
    ASSERTION,
    /** Unseen code overrides a method of a library. */
    UNSEEN_OVERRIDE,
    /** A table of a library holds a key of another class than the one that is sought. */
    OTHER_KEY
  }
}
