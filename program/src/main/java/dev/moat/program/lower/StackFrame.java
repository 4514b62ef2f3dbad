package dev.moat.program.lower;

import java.util.Objects;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * An operand stack without the locals. A load tells its own type, and following locals could take a
 * pass over the code for each of them.
 */
final class StackFrame extends Frame<BasicValue> {
  private final int locals;

  StackFrame(int locals, int stack) {
    super(0, stack);
    this.locals = locals;
  }

  StackFrame(Frame<? extends BasicValue> other) {
    super(other);
    this.locals = ((StackFrame) other).locals;
  }

  @Override
  public BasicValue getLocal(int index) {
    Objects.checkIndex(index, locals);
    return BasicValue.UNINITIALIZED_VALUE;
  }

  @Override
  public void setLocal(int index, BasicValue value) {
    Objects.checkIndex(index, locals);
  }
}
