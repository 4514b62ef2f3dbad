package dev.moat.api;

/**
 * Declares that a method, and any that overrides it, takes ownership of a parameter.
 *
 * @param parameter {@code this} or {@code pN}
 */
public record Handover(MethodId method, String parameter) {}
