package dev.moat.optimizer.ir;

import org.jspecify.annotations.Nullable;

/**
 * An exception edge.
 *
 * @param type null for every exception
 */
public record ExceptionEdge(@Nullable String type, Block handlerBlock) {}
