package dev.moat.local.verdict;

/** Whether the lifetimes of one instruction's objects overlap within a call. */
public enum LoopLifetime {
  /** There is at most one. */
  NONE,
  /** Each is dead before the next is made. */
  ITERATION,
  /** Several may be alive together. */
  CARRIED
}
