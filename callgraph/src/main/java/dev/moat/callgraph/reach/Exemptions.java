package dev.moat.callgraph.reach;

import dev.moat.program.symbol.MethodRef;
import java.util.function.Predicate;

/**
 * What a search for allocations takes on trust.
 *
 * @param ignored the bodies whose allocations do not count; it says nothing of their overrides
 * @param promised the methods whose unseen implementations allocate nothing unless they throw
 * @param promisedOnAllPaths the methods whose unseen implementations allocate nothing at all
 */
public record Exemptions(
    Predicate<MethodRef> ignored,
    Predicate<MethodRef> promised,
    Predicate<MethodRef> promisedOnAllPaths) {}
