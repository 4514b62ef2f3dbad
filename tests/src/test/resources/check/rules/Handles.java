package rules;

import dev.moat.annotations.NoAllocation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;

public final class Handles {
  static final VarHandle COUNT = find("count", long.class);
  static final VarHandle VALUE;
  static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(int[].class);
  static final VarHandle VIEW = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  static Object kept;

  static {
    try {
      VALUE = MethodHandles.lookup().findVarHandle(Handles.class, "value", Object.class);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  long count;
  Object value;

  static VarHandle find(String name, Class<?> type) {
    try {
      return MethodHandles.lookup().findVarHandle(Handles.class, name, type);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  @NoAllocation
  long hasTheHandlesTypes(int[] cells) {
    VALUE.setRelease(this, "text");
    kept = VALUE.getAndSet(this, null);
    COUNT.getAndAdd(this, 1L);
    CELLS.compareAndSet(cells, 0, 1, 2);
    VarHandle.fullFence();
    return (long) COUNT.getAcquire(this);
  }

  @NoAllocation
  void usesTheJdksHandles(AtomicReference<Object> last, AtomicBoolean flag, AtomicLongArray sums) {
    kept = last.getAndSet(this);
    flag.compareAndSet(false, true);
    sums.getAndAdd(0, 1);
  }

  @NoAllocation
  long recoversFromABadIndex(AtomicLongArray sums, int i) {
    try {
      return sums.get(i); // no-allocation stays
    } catch (IndexOutOfBoundsException e) {
      return -1;
    }
  }

  @NoAllocation
  void recoversFromAReadOnlyBuffer(ByteBuffer buffer) {
    try {
      VIEW.set(buffer, 0, 1L); // no-allocation stays
    } catch (RuntimeException e) {
      count++;
    }
  }

  @NoAllocation(throwingPaths = true)
  long mayNotEvenFail(AtomicLongArray sums, AtomicBoolean flag, int i) {
    flag.compareAndSet(false, true);
    return sums.get(i); // no-allocation stays
  }

  @NoAllocation
  long recoversFromSomethingElse(AtomicLongArray sums, int i) {
    try {
      return sums.get(i);
    } catch (AssertionError e) {
      return -1;
    }
  }

  @NoAllocation
  void boxesAResult() {
    kept = COUNT.getAndAdd(this, 1L); // no-allocation stays
    kept = COUNT.get(this); // no-allocation stays
  }

  @NoAllocation
  void boxesAnArgument(long i) {
    VALUE.setRelease(this, 1000L + i); // no-allocation stays
  }

  @NoAllocation
  void converts() {
    COUNT.set(this, 1); // no-allocation
  }

  @NoAllocation
  long usesAnyHandle(VarHandle any) {
    return (long) any.get(this); // no-allocation
  }

  @NoAllocation
  void callsAMethodHandle(MethodHandle any) throws Throwable {
    kept = any.invoke(1000L); // no-allocation
  }
}
