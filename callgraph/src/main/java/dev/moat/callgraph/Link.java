package dev.moat.callgraph;

import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;

/** What the rest of the program says about one step. */
public sealed interface Link {
  /** Nothing that the step does not say itself. A virtual call is left to the solver. */
  Link PLAIN = new Plain();

  /** The static field holds an array of length zero, which has no slots to store into. */
  Link EMPTY_ARRAY = new EmptyArray();

  /** See {@link #PLAIN}. */
  record Plain() implements Link {}

  /** See {@link #EMPTY_ARRAY}. */
  record EmptyArray() implements Link {}

  /** The declared field that a load or store uses. */
  record Field(FieldRef declared) implements Link {}

  /** The objects that the step uses or allocates escape by a route. */
  record Escapes(EscapeRoute route) implements Link {}

  /**
   * A call with one target.
   *
   * @param needed false if the target can add nothing to the caller's summary
   */
  record Direct(MethodContext target, boolean needed) implements Link {}
}
