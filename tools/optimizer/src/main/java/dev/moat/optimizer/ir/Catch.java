package dev.moat.optimizer.ir;

import org.jspecify.annotations.Nullable;

/**
 * An exception edge.
 *
 * @param type null for every exception
 */
public record Catch(@Nullable String type, Block landing) {}
