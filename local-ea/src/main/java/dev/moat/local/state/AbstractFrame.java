package dev.moat.local.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/** The local variables and the operand stack of one call. As in the JVM, a long takes two slots. */
public final class AbstractFrame {
  private final AbstractValue[] slots;
  private final int locals;
  private int top;

  public AbstractFrame(int locals, int stack) {
    this.slots = new AbstractValue[locals + stack];
    this.locals = locals;
    this.top = locals;
    Arrays.fill(slots, AbstractValue.ANY);
  }

  public AbstractFrame(AbstractFrame other) {
    this.slots = new AbstractValue[other.slots.length];
    System.arraycopy(other.slots, 0, slots, 0, slots.length);
    this.locals = other.locals;
    this.top = other.top;
  }

  public int localCount() {
    return locals;
  }

  public int height() {
    return top - locals;
  }

  public AbstractValue local(int index) {
    return slots[index];
  }

  public void setLocal(int index, AbstractValue value) {
    slots[index] = value;
  }

  /** A slot of the stack; the top one has depth 0. */
  public AbstractValue peek(int depth) {
    return slots[top - 1 - depth];
  }

  public void push(AbstractValue value) {
    slots[top++] = value;
  }

  /** Pushes a value that takes no, one or two slots. Nothing is known of one that takes two. */
  public void push(AbstractValue value, int size) {
    for (int i = 0; i < size; i++) {
      push(i == 0 && size == 1 ? value : AbstractValue.ANY);
    }
  }

  public AbstractValue pop() {
    return slots[--top];
  }

  /** Pops a value that takes one or more slots. */
  public AbstractValue pop(int size) {
    top -= size;
    return size == 1 ? slots[top] : AbstractValue.ANY;
  }

  /** Copies the top slots to below some others, as the instructions of the dup family do. */
  public void duplicate(int count, int below) {
    int start = top - count - below;
    System.arraycopy(slots, start, slots, start + count, count + below);
    System.arraycopy(slots, top, slots, start, count);
    top += count;
  }

  /** The frame with which a catch block starts. */
  public AbstractFrame catching(AbstractValue exception) {
    AbstractFrame frame = new AbstractFrame(this);
    frame.top = locals;
    frame.push(exception);
    return frame;
  }

  /** The stack, and the local variables that pass a test. */
  public List<AbstractValue> roots(IntPredicate live) {
    List<AbstractValue> roots = new ArrayList<>();
    for (int i = 0; i < top; i++) {
      if (i >= locals || live.test(i)) {
        roots.add(slots[i]);
      }
    }
    return roots;
  }

  public void replaceAll(UnaryOperator<AbstractValue> replacement) {
    for (int i = 0; i < top; i++) {
      slots[i] = replacement.apply(slots[i]);
    }
  }

  /**
   * Joins another frame of the same height into this one, and tells whether that changed anything.
   */
  @SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
  public boolean absorb(AbstractFrame other) {
    boolean changed = false;
    for (int i = 0; i < top; i++) {
      AbstractValue either = slots[i].join(other.slots[i]);
      changed |= either != slots[i];
      slots[i] = either;
    }
    return changed;
  }
}
