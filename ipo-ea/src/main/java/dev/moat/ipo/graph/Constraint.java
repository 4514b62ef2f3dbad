package dev.moat.ipo.graph;

import dev.moat.program.symbol.FieldRef;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A rule that is applied to each node of a points-to set. Causes are kept only when a trace is
 * wanted.
 */
public sealed interface Constraint {
  /** The node flows on. */
  record Copy(PointsToSet to, @Nullable Cause cause) implements Constraint {}

  /**
   * The node flows to {@code matching} if it may be of the type, and to {@code rest} if it may not
   * be.
   */
  record Filter(String type, @Nullable PointsToSet matching, @Nullable PointsToSet rest)
      implements Constraint {}

  /** A field of the node is read. */
  record Load(FieldRef field, PointsToSet to, @Nullable Cause cause) implements Constraint {}

  /** A field of the node is written. */
  record Store(FieldRef field, PointsToSet value, @Nullable Cause cause) implements Constraint {}

  /** The node escapes by a set of global routes. */
  record Escape(int routes, @Nullable Cause cause) implements Constraint {}

  /** The node gets a packed set of effects. */
  record Effects(int effects) implements Constraint {}

  /** Code that is not known yet gets hold of the node. */
  record Expose() implements Constraint {}

  /**
   * The node is the receiver of a virtual call.
   *
   * @param destinations the values that the listener has sent any node to
   */
  record Dispatch(Consumer<Node> listener, List<PointsToSet> destinations) implements Constraint {}
}
