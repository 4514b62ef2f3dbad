package dev.moat.callgraph;

import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;
import java.util.List;

/** What the rest of the program says about one step. */
public sealed interface Link {
  /** Nothing that the step does not say itself. */
  Link PLAIN = new Plain();

  /** The static field holds an array of length zero, which has no slots to store into. */
  Link EMPTY_ARRAY = new EmptyArray();

  /** See {@link #PLAIN}. */
  record Plain() implements Link {}

  /** See {@link #EMPTY_ARRAY}. */
  record EmptyArray() implements Link {}

  /** The static field is a constant of the JDK whose class is known. */
  record Constant(String exactClass) implements Link {}

  /** The declared field that a load or store uses. */
  record Field(FieldRef declared) implements Link {}

  /**
   * A virtual call, which is left to the solver.
   *
   * @param calls the instruction, if type flow may know its receivers; else nothing
   */
  record Virtual(List<CallId> calls) implements Link {
    static final Virtual UNTYPED = new Virtual(List.of());
  }

  /** The objects that the step uses or allocates escape by a route. */
  record Escapes(EscapeRoute route) implements Link {}

  /**
   * A call with one target.
   *
   * @param needed false if the target can add nothing to the caller's summary
   */
  record Direct(MethodContext target, boolean needed) implements Link {}
}
