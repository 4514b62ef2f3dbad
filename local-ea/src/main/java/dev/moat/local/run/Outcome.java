package dev.moat.local.run;

import dev.moat.local.state.Heap;
import dev.moat.local.state.Value;
import org.jspecify.annotations.Nullable;

/**
 * How a call may end: with a result, with an exception, or both. A heap is null if it cannot end
 * so.
 */
final class Outcome {
  Value result = Value.NOTHING;
  @Nullable Heap returning;
  Value exception = Value.NOTHING;
  @Nullable Heap throwing;

  void returns(Value value, Heap heap) {
    result = result.join(value);
    returning = returning == null ? heap : returning.join(heap);
  }

  void raises(Value value, Heap heap) {
    exception = exception.join(value);
    throwing = throwing == null ? heap : throwing.join(heap);
  }

  void absorb(Outcome other) {
    if (other.returning != null) {
      returns(other.result, other.returning);
    }
    if (other.throwing != null) {
      raises(other.exception, other.throwing);
    }
  }
}
