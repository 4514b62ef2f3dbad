package dev.moat.api;

/**
 * A class for which a closed world is treated as open.
 *
 * @param className like {@code a.B$C}; for a nested archive that cannot be read, its path
 * @param cause what is said of it, such as {@code cannot be read or trusted}
 */
public record Reopening(String className, String cause) {}
