package rules;

import dev.moat.annotations.NoAllocation;
import java.io.IOException;
import java.util.Objects;

public class Recovering {
  static final class Retry extends RuntimeException {
    Retry() {
      super(null, null, false, false);
    }
  }

  public interface Lenient {
    @NoAllocation
    void on();
  }

  public interface Strict {
    @NoAllocation(throwingPaths = true)
    void on();
  }

  static final Retry RETRY = new Retry();
  static Object kept;
  static int count;

  static void reject(int i) {
    throw i >= 0 ? new Retry() : new IllegalStateException();
  }

  static void refuse(int i) {
    throw i >= 0 ? new IllegalArgumentException("bad " + i) : new IllegalStateException();
  }

  static void submit(Object value) {
    kept = value;
    if (count > 0) {
      throw RETRY;
    }
  }

  static void store(Object value) {
    kept = value;
  }

  static void submitAndFail() {
    submit(new int[4]);
    throw new IllegalStateException();
  }

  @NoAllocation
  void catchesOneOfAChoice(int i) {
    try {
      reject(i); // no-allocation stays, no-allocation
    } catch (Retry e) {
      count++;
    }
  }

  @NoAllocation
  void catchesNoneOfAChoice(int i) {
    try {
      refuse(i);
    } catch (Retry e) {
      count++;
    }
  }

  @NoAllocation
  void recoversBeforeTheThrow() {
    try {
      submit(new int[4]); // no-allocation stays
      throw new IllegalStateException();
    } catch (Retry e) {
      count++;
    }
  }

  @NoAllocation
  void cannotRecoverBeforeTheThrow() {
    try {
      store(new int[4]);
      throw new IllegalStateException();
    } catch (Retry e) {
      count++;
    }
  }

  @NoAllocation
  void recoversBeforeACalleesThrow() {
    try {
      submitAndFail(); // no-allocation stays
    } catch (Retry e) {
      count++;
    }
  }

  @NoAllocation
  void recoversFromTheJvmsException(int i) {
    try {
      kept = new int[4]; // no-allocation stays
      count /= i;
      throw new IllegalStateException();
    } catch (ArithmeticException e) {
      count++;
    }
  }

  @NoAllocation
  void returnsFromFinally() {
    try {
      count++;
    } catch (Retry e) {
      kept = new int[4]; // no-allocation stays
      throw e;
    } finally {
      if (count > 0) {
        return;
      }
    }
  }

  @NoAllocation
  void checksAnIndexUnderAHandler(int i, int[] cells) {
    try {
      cells[Objects.checkIndex(i, 4)]++;
      read();
    } catch (IOException e) {
      count++;
    }
  }

  static void read() throws IOException {}

  @NoAllocation
  void trustsAPromise(Lenient callback) {
    callback.on();
  }

  @NoAllocation
  void catchesWhatAPromiseAllows(Lenient callback) {
    try {
      callback.on(); // no-allocation
    } catch (RuntimeException e) {
      count++;
    }
  }

  @NoAllocation
  void catchesUnderAStrictPromise(Strict callback) {
    try {
      callback.on();
    } catch (RuntimeException e) {
      count++;
    }
  }
}
