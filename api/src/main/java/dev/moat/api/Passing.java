package dev.moat.api;

/**
 * How a call gets an argument. This is about the references that the call is given. It may also
 * find the object elsewhere, as in a static field: {@link CallFacts#arguments} tells who can reach
 * the object.
 */
public enum Passing {
  /**
   * It leaves no new reference to the object, through this argument or an alias among the others.
   */
  BORROW,
  /** It may keep the object, and this is the last use of the only reference. */
  MOVE,
  /** It may keep the object, and so may others. */
  SHARE
}
