package dev.moat.api;

/**
 * Whether a class could do without identity, as a value class does.
 *
 * @param immutable whether all its instance fields, inherited ones too, are final
 * @param identityFree whether no object of it, or of a subclass, is ever locked, compared by {@code
 *     ==} with anything but null, hashed by identity, finalised or given to a {@code Reference}. A
 *     comparison that only saves a call of {@code equals} does not count, if that is proven to
 *     return true, and do nothing else, for two objects with the same fields
 */
public record ClassVerdict(String className, boolean immutable, boolean identityFree) {}
