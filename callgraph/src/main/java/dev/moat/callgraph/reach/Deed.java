package dev.moat.callgraph.reach;

/** What one instruction does that may take memory. */
sealed interface Deed {
  /** The ordinal of the instruction. */
  int at();

  /** It calls a method that has code. */
  record Call(int at, Entry target) implements Deed {}

  /** It allocates, or runs code of which that cannot be ruled out. */
  record Cost(int at, Allocations.Kind kind, String subject) implements Deed {}
}
