package dev.moat.local.interpreter;

import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractValue;
import org.jspecify.annotations.Nullable;

/**
 * How a call may end: with a result, with an exception, or both. A heap is null if it cannot end
 * so.
 */
final class CallOutcome {
  AbstractValue result = AbstractValue.NOTHING;
  @Nullable AbstractHeap returning;
  AbstractValue exception = AbstractValue.NOTHING;
  @Nullable AbstractHeap throwing;

  void returns(AbstractValue value, AbstractHeap heap) {
    result = result.join(value);
    returning = returning == null ? heap : returning.join(heap);
  }

  void raises(AbstractValue value, AbstractHeap heap) {
    exception = exception.join(value);
    throwing = throwing == null ? heap : throwing.join(heap);
  }

  void absorb(CallOutcome other) {
    if (other.returning != null) {
      returns(other.result, other.returning);
    }
    if (other.throwing != null) {
      raises(other.exception, other.throwing);
    }
  }
}
