package dev.moat.optimizer.context;

/**
 * How much code the removal of one allocation may cost, in bytes, and whether it may be sunk.
 *
 * @param callee the largest method that is inlined
 * @param variant the largest method that gets a variant; 0 for none
 * @param growth what a method may grow by
 * @param growthInLoop the same, for an allocation in a loop
 */
public record Budget(int callee, int variant, int growth, int growthInLoop, boolean sinks) {}
