package dev.moat.optimizer.scalar;

/**
 * How one attempt goes about removing an allocation.
 *
 * @param callee the largest method that is inlined by choice, in bytes
 * @param opensHolders whether an object that holds this one is removed first
 */
record Tactic(int callee, boolean opensHolders, boolean sinks) {}
