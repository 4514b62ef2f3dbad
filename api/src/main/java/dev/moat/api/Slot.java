package dev.moat.api;

/**
 * A value of a bytecode frame. As in the JVM, a long or a double takes two slots.
 *
 * @param index that of a local variable, or the depth on the operand stack
 */
public record Slot(boolean onStack, int index) {
  /** A local variable. */
  public static Slot local(int index) {
    return new Slot(false, index);
  }

  /** An operand; the top one has depth 0. */
  public static Slot stack(int depth) {
    return new Slot(true, depth);
  }
}
