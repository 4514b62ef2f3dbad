package dev.moat.optimizer.scalar;

/**
 * How aggressively one trial may inline and sink.
 *
 * @param callee the largest method that is inlined by choice, in bytes
 * @param replacesHolders whether an object that holds this one is removed first
 */
record TrialPolicy(int callee, boolean replacesHolders, boolean sinks) {}
