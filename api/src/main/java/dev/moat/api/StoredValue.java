package dev.moat.api;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * The value that a load is sure to see.
 *
 * @param store the statement that stored it, or the call under which a constructor or other callee
 *     did
 * @param variable one that holds the same value at the load, if any does
 * @param constant its value, if it is a known int
 */
public record StoredValue<S, V>(S store, Optional<V> variable, OptionalInt constant) {}
