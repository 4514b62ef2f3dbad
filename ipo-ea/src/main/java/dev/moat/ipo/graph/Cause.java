package dev.moat.ipo.graph;

import dev.moat.callgraph.MethodContext;
import org.jspecify.annotations.Nullable;

/**
 * Why an edge exists: a step of the body, or a part of a summary that a step brought in.
 *
 * @param subject the field, the method or the outcome, in words
 * @param at the ordinal of the body's instruction
 * @param inside the summary that the edge was copied from, if any
 */
public record Cause(Action action, String subject, int at, @Nullable Inside inside) {
  /** What happens to the object. */
  public enum Action {
    STORE,
    LOAD,
    STORE_STATIC,
    PASS,
    RETURN,
    THROW,
    /** A callee's summary or a model says that it escapes. */
    ESCAPE,
    /** No step of its own, but what the step before leads to. */
    OUTCOME
  }

  /**
   * The node of a callee's summary that an edge starts from.
   *
   * @param resolved whether the callee was found by resolving a pending call
   */
  public record Inside(MethodContext context, boolean resolved, int node) {}
}
