package dev.moat.program.flow;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One operation of a method on references. Operands are values of its {@link Flow}, or {@link
 * #NONE}.
 */
public sealed interface Step {
  /** The value of null and of every primitive. */
  int NONE = -1;

  /** The position of a step that no instruction stands behind. */
  int NOWHERE = -1;

  /** The ordinal of the instruction that the step comes from. */
  int at();

  /** A step other than a call that gives a value its objects. */
  sealed interface Definition extends Step {
    int target();
  }

  /**
   * Makes an object.
   *
   * @param occurrence how many instructions before this one make the same type
   */
  record Allocate(int at, int target, String type, int occurrence) implements Definition {}

  /**
   * Yields an object that other code can reach too: a constant, or an exception of the JVM's.
   *
   * @param exactType its class, if that is known
   */
  record Shared(int at, int target, @Nullable String exactType) implements Definition {}

  /** Joins the values that reach one use. */
  record Merge(int at, int target, int[] sources) implements Definition {}

  /** Passes on the objects that fit a type. */
  record Cast(int at, int target, int source, String type) implements Definition {}

  /** Reads a field or an array element. */
  record Load(int at, int target, int base, FieldRef field) implements Definition {}

  /** Writes a field or an array element. */
  record Store(int at, int base, FieldRef field, int value) implements Step {}

  /** Reads a static field. */
  record LoadStatic(int at, int target, FieldRef field) implements Definition {}

  /** Writes a static field. */
  record StoreStatic(int at, FieldRef field, int value) implements Step {}

  /**
   * Calls a method.
   *
   * @param arguments the receiver, if there is one, then one value for each parameter
   * @param occurrence how many instructions before this one call a method of the same name
   */
  record Call(
      int at,
      Dispatch dispatch,
      MethodRef method,
      int[] arguments,
      int result,
      List<Handler> handlers,
      int occurrence)
      implements Step {
    public boolean hasReceiver() {
      return dispatch == Dispatch.SPECIAL || dispatch == Dispatch.VIRTUAL;
    }
  }

  /** Returns a value. */
  record Return(int at, int value) implements Step {}

  /** Throws a value. */
  record Throw(int at, int value, List<Handler> handlers) implements Step {}

  /** Lets a value escape by a route that a model names. */
  record Escape(int at, int value, EscapeRoute route) implements Step {}

  /**
   * All that the method itself does to a value without moving a reference.
   *
   * @param effects a packed set of {@link ObjectEffect}
   */
  record Effects(int at, int value, int effects) implements Step {}

  /** How a call finds its target. */
  enum Dispatch {
    STATIC,
    SPECIAL,
    VIRTUAL,
    /** Through a bootstrap method that has no model. */
    DYNAMIC
  }

  /**
   * A catch block. The first handler of a list whose type fits takes the exception.
   *
   * @param target the value that the block receives
   */
  record Handler(String type, int target) {}
}
