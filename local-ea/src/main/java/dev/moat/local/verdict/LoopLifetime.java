package dev.moat.local.verdict;

/** How the objects of one instruction follow each other within a call. */
public enum LoopLifetime {
  /** There is at most one. */
  NONE,
  /** Each is dead before the next is made. */
  ITERATION,
  /** Several may be alive together. */
  CARRIED
}
