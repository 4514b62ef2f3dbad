package dev.moat.callgraph.reach;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.function.Predicate;

/**
 * What a search for allocations takes on trust.
 *
 * @param ignored the bodies whose allocations do not count; it says nothing of their overrides
 * @param promised the methods whose unseen implementations allocate nothing unless they throw
 * @param promisedOnAllPaths the methods whose unseen implementations allocate nothing at all
 * @param throwingPaths whether paths that only throw are exempt
 * @param steadyState whether what a warm program does not pay for is
 */
public record Exemptions(
    Predicate<MethodRef> ignored,
    Predicate<MethodRef> promised,
    Predicate<MethodRef> promisedOnAllPaths,
    List<Confined> confined,
    boolean throwingPaths,
    boolean steadyState) {
  /**
   * Calls that do not count in some places, whatever they run.
   *
   * @param under the methods anywhere below which that holds
   * @param at the methods in whose own code it holds
   * @param on the fields, at and below a call on whose object it holds
   */
  public record Confined(
      Predicate<MethodRef> called,
      Predicate<MethodRef> under,
      Predicate<MethodRef> at,
      Predicate<FieldRef> on) {}
}
