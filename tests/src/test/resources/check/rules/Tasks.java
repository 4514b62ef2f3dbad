package rules;

import dev.moat.annotations.Confined;
import dev.moat.annotations.TakesOwnership;
import java.util.concurrent.Executor;

public class Tasks {
  @Confined
  static class Context {
    int count;
  }

  static final class Special extends Context {}

  static final class Service {
    private final Context context = new Context();

    int staysHome() {
      return context.count++;
    }

    void sendsItself(Executor executor) {
      executor.execute(() -> context.count++); // confined
    }

    void lendsItsField(java.util.Queue<Context> queue) {
      queue.add(context); // confined
    }

    void publishesItsField() {
      kept = context; // confined
    }
  }

  interface Pool<T> {
    void give(@TakesOwnership T item);
  }

  static final class Buffers implements Pool<int[]> {
    @Override
    public void give(int[] item) {
      kept = item;
    }
  }

  static Object kept;

  static Context make() {
    return new Context();
  }

  static Object[] wrap() {
    return new Object[] {new Context()};
  }

  static int local() {
    return make().count + wrap().length;
  }

  static void ownSite(Executor executor) {
    Context context = new Special();
    executor.execute(() -> context.count++); // confined
  }

  static void fromAFactory() {
    kept = make(); // confined
  }

  static void insideAHolder() {
    kept = wrap(); // confined
  }

  static Object parameterStays(@Confined Object value) {
    return value;
  }

  static void parameterCrosses(@Confined Runnable task) {
    new Thread(task).start(); // confined
  }

  static int moves(Pool<int[]> pool) {
    int[] buffer = new int[1];
    int first = buffer[0];
    pool.give(buffer);
    return first;
  }

  static int usesAfterMove(Pool<int[]> pool) {
    int[] buffer = new int[1];
    pool.give(buffer);
    return buffer[0]; // use-after-move
  }

  static int usesAfterMoveToAnOverride(Buffers pool, int[] buffer) {
    pool.give(buffer);
    return buffer[0]; // use-after-move
  }
}
