package dev.moat.api;

/**
 * Something that could not be analysed, and was treated as unknown code.
 *
 * @param input the input as it was named
 * @param entry the path inside it; {@code !/} separates nested archives
 */
public record Problem(String input, String entry, String message) {}
