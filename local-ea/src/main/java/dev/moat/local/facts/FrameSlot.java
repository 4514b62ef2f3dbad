package dev.moat.local.facts;

import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractValue;
import org.jspecify.annotations.Nullable;

/**
 * A slot of a frame.
 *
 * @param index that of a local variable, or the depth on the stack
 */
public record FrameSlot(boolean onStack, int index) {
  /** What it holds; null if the frame has no such slot. */
  @Nullable AbstractValue in(AbstractFrame frame) {
    if (index < 0 || index >= (onStack ? frame.height() : frame.localCount())) {
      return null;
    }
    return onStack ? frame.peek(index) : frame.local(index);
  }
}
