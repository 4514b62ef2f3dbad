package dev.moat.api;

import org.jspecify.annotations.Nullable;

/**
 * An instruction.
 *
 * @param offset the bytecode offset that {@code javap -c} shows; -1 if no instruction is meant
 * @param file the source file, or null without debug information
 * @param line the source line, or null without debug information
 */
public record Position(
    MethodId method, int offset, @Nullable String file, @Nullable Integer line) {}
