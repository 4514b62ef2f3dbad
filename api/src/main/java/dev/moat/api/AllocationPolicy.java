package dev.moat.api;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a search for allocations takes on trust.
 *
 * @param ignored the bodies whose allocations do not count; it says nothing of their overrides
 * @param promised the methods whose unseen implementations are believed not to allocate
 * @param promisedOnAllPaths asked instead where paths that only throw are exempt, and a handler may
 *     recover from what the call throws
 * @param exemptsThrowingPaths whether paths that only throw are exempt
 * @param steadyState whether what a warm program does not pay for is excused
 */
@ForMoatTools
public record AllocationPolicy(
    Predicate<MethodId> ignored,
    Predicate<MethodId> promised,
    Predicate<MethodId> promisedOnAllPaths,
    List<IgnoredCalls> confined,
    boolean exemptsThrowingPaths,
    boolean steadyState) {
  /**
   * The calls of some methods do not count in some places, whatever they run.
   *
   * @param under the methods anywhere below which that holds
   * @param at the methods in whose own code it holds
   * @param on the fields, as {@code a.B#items}, at and below a call on whose object it holds
   */
  public record IgnoredCalls(
      Predicate<MethodId> called, Set<MethodId> under, Set<MethodId> at, Set<String> on) {}
}
