package dev.moat.ipo.graph;

import dev.moat.program.symbol.FieldRef;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Something that happens to each node of a value. Causes are kept only when a trace is wanted. */
public sealed interface Use {
  /** The node flows on. */
  record Copy(Var to, @Nullable Cause cause) implements Use {}

  /**
   * The node flows to {@code matching} if it may be of the type, and to {@code rest} if it may not
   * be.
   */
  record Filter(String type, @Nullable Var matching, @Nullable Var rest) implements Use {}

  /** A field of the node is read. */
  record Load(FieldRef field, Var to, @Nullable Cause cause) implements Use {}

  /** A field of the node is written. */
  record Store(FieldRef field, Var value, @Nullable Cause cause) implements Use {}

  /** The node gets out by a set of global routes. */
  record Escape(int routes, @Nullable Cause cause) implements Use {}

  /** The node gets a packed set of touches. */
  record Touches(int touches) implements Use {}

  /** Code that is not known yet gets hold of the node. */
  record Expose() implements Use {}

  /**
   * The node is the receiver of a virtual call.
   *
   * @param destinations the values that the listener has sent any node to
   */
  record Dispatch(Consumer<Node> listener, List<Var> destinations) implements Use {}
}
