package rules;

import dev.moat.annotations.IgnoreAllocation;
import dev.moat.annotations.NoAllocation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;

public class Allocating {
  record Point(int x, int y) {}

  record Named(String name) {}

  public interface Handler<T> {
    @NoAllocation
    void on(T event);
  }

  static Object kept;
  private final List<Point> points = new ArrayList<>();
  private final Map<String, Point> byName = new HashMap<>();
  private final AtomicLong count = new AtomicLong();
  private final AtomicReference<Point> last = new AtomicReference<>();
  private int[] cells = new int[4];

  @NoAllocation
  int arithmetic(int a, String text) {
    System.arraycopy(cells, 0, cells, 1, 2);
    count.incrementAndGet();
    last.compareAndSet(null, null);
    return (int) Math.sqrt(Math.pow(a, 2)) + text.charAt(0) + text.hashCode() + text.indexOf('x');
  }

  @NoAllocation
  void direct() {
    kept = new Object(); // no-allocation stays
  }

  @NoAllocation
  void throughCallees() {
    outer(); // no-allocation stays
  }

  private void outer() {
    inner();
  }

  private static void inner() {
    kept = new int[1];
  }

  @NoAllocation
  int removable(int a) {
    kept = a > 0 ? new Point(a, a) : kept; // no-allocation stays
    return make(a).x(); // no-allocation removable
  }

  private static Point make(int a) {
    return new Point(a, 1);
  }

  @NoAllocation
  void boxes(int a) {
    kept = a; // no-allocation stays
  }

  @NoAllocation
  String concatenates(int a) {
    return "n" + a; // no-allocation stays
  }

  @NoAllocation
  int[] clones() {
    return cells.clone(); // no-allocation stays
  }

  @NoAllocation
  int readsItsOwnList(int i) {
    return points.get(i).x() + points.size();
  }

  @NoAllocation
  void growsItsOwnList(Point point) {
    points.add(point); // no-allocation stays
  }

  @NoAllocation
  int readsAnyList(List<Point> any) {
    return any.size(); // no-allocation
  }

  @NoAllocation
  void handsOver(Executor executor, Runnable task) {
    executor.execute(task); // no-allocation
  }

  @NoAllocation
  void prints() {
    System.out.println(); // no-allocation
  }

  @NoAllocation
  void passesAQuietLambda() {
    each(i -> Math.abs(i));
  }

  @NoAllocation
  void passesALambdaThatAllocates() {
    each(i -> kept = new long[i]); // no-allocation stays
  }

  @NoAllocation
  Runnable captures() {
    return () -> cells[0]++; // no-allocation stays
  }

  private static void each(IntConsumer action) {
    action.accept(1);
  }

  @NoAllocation
  boolean comparesRecords(Named a, Named b) {
    return a.equals(b) && a.hashCode() != 0;
  }

  @NoAllocation
  String describesARecord(Point point) {
    return point.toString(); // no-allocation stays
  }

  @NoAllocation
  int checksItsArguments(int i, Object o) {
    Objects.requireNonNull(o, "o");
    Objects.checkIndex(i, 4);
    if (i == 2) {
      throw new IllegalArgumentException("bad " + i + (o == kept ? " a" : " b"));
    }
    if (i == 3) {
      fail("bad " + i);
    }
    return i;
  }

  private static void fail(String message) {
    throw new IllegalStateException(message);
  }

  @NoAllocation(throwingPaths = true)
  void mayNotEvenThrow(int i) {
    if (i < 0) {
      throw new ArithmeticException(); // no-allocation stays, no-allocation
    }
  }

  @NoAllocation
  void loopsUntilItThrows(int i) {
    while (true) {
      kept = new Object(); // no-allocation stays
      if (i++ > 9) {
        throw new IllegalStateException();
      }
    }
  }

  @NoAllocation
  void recovers(int i) {
    try {
      kept = new int[i]; // no-allocation stays
    } catch (NegativeArraySizeException e) {
      return;
    }
    throw new AssertionError();
  }

  @NoAllocation
  void catchesWhatItThrew(int i) {
    try {
      if (i < 0) {
        throw new IllegalStateException(); // no-allocation stays, no-allocation
      }
    } catch (RuntimeException e) {
      kept = new Object(); // no-allocation stays
    }
  }

  @NoAllocation
  int catchesWhatACalleeThrows(String text) {
    try {
      return Integer.parseInt(text); // no-allocation stays
    } catch (NumberFormatException e) {
      return 0;
    }
  }

  @NoAllocation
  int catchesSomethingElse(int i) {
    try {
      if (i < 0) {
        throw new IllegalArgumentException("bad " + i);
      }
      return checksItsArguments(i, this);
    } catch (java.io.IOError e) {
      return 0;
    } finally {
      cells[0]++;
    }
  }

  @NoAllocation
  synchronized void throwsUnderALock(int i) {
    synchronized (cells) {
      if (i < 0) {
        throw new IllegalStateException("bad " + i);
      }
    }
  }

  @NoAllocation
  void growsRarely(int i) {
    if (i >= cells.length) {
      grow(i);
    }
  }

  @IgnoreAllocation
  private void grow(int size) {
    cells = new int[size * 2];
  }

  @NoAllocation
  int recurses(int n) {
    return n == 0 ? 0 : recurses(n - 1) + 1;
  }

  @NoAllocation
  void seesThatAPromiseIsBroken(Handler<String> handler) {
    handler.on(""); // no-allocation stays
  }

  static class Breaks implements Handler<String> {
    @Override
    public void on(String event) {
      kept = new Object(); // no-allocation stays
    }
  }

  static class Unaware {
    public void on(Object event) {
      kept = new Object(); // no-allocation stays
    }
  }

  static class Inherits extends Unaware implements Handler<Object> {}

  static final Handler<String> QUIET = event -> kept = event;
  static final Handler<String> NOISY = event -> kept = new Object[] {event}; // no-allocation stays

  public interface Source {
    @NoAllocation
    Object next();
  }

  interface Marker {
    Object next();
  }

  static final Source CONSTRUCTS = Object::new; // no-allocation stays
  static final Source BOXES = System::nanoTime; // no-allocation stays
  static final Source READS = Thread::currentThread;
  static final Source FIRST = (Source & Marker) () -> new int[1]; // no-allocation stays
  static final Source SECOND = (Marker & Source) () -> new int[2]; // no-allocation stays

  static Source dispatches(java.util.function.Supplier<Object> any) {
    return any::get; // no-allocation
  }

  @NoAllocation
  static class Whole {
    final int[] made = new int[1];

    Object any() {
      return new Object(); // no-allocation stays
    }

    @IgnoreAllocation
    Object excused() {
      return new Object();
    }
  }
}
