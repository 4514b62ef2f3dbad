package dev.moat.program.input;

/** Something in an input that could not be analysed, and is treated as unknown code. */
public record InputProblem(String input, String entry, String message) {}
