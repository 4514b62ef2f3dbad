package dev.moat.ipo.trace;

import dev.moat.program.symbol.MethodRef;

/**
 * One step of a trace.
 *
 * @param at the ordinal of the instruction, or {@link Step#NOWHERE}
 */
public record Hop(MethodRef method, int at, String text) {}
