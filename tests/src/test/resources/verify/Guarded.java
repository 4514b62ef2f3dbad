package verify;

/** Conditions that hold, and one that reflection breaks. Only {@code Keeper} keeps its argument. */
public class Guarded {
  static Object kept;

  public interface Sink {
    void take(long before, Object o, double after);

    Object make();
  }

  static final class Quiet implements Sink {
    public void take(long before, Object o, double after) {}

    public Object make() {
      return new long[1];
    }
  }

  static final class Keeper implements Sink {
    public void take(long before, Object o, double after) {
      kept = o;
    }

    public Object make() {
      return kept = new short[1];
    }
  }

  static class Base {
    final Sink inherited = new Quiet();
  }

  static final class Heir extends Base {
    void throughSubclass() {
      inherited.take(1, new int[1], 2);
    }
  }

  static class Hider extends Base {
    final Sink inherited = new Keeper();
  }

  static final class HidersHeir extends Hider {}

  private final Sink steady = new Quiet();
  private Sink swapped = new Quiet();
  private final Sink keeping = new Keeper();

  void held() {
    steady.take(1, new int[1], 2);
  }

  boolean captured() {
    return steady.make() == null;
  }

  void broken() {
    swapped.take(1, new int[1], 2);
  }

  void leaks() {
    keeping.take(1, new int[1], 2);
  }

  public static void received(Sink sink) {
    sink.take(1, new int[1], 2);
  }

  static Object unused() {
    return new int[1];
  }

  public static void main(String[] arguments) throws Exception {
    Guarded it = new Guarded();
    it.held();
    it.captured();
    it.leaks();
    it.broken();
    new Heir().throughSubclass();
    kept = new Hider().inherited;
    kept = new HidersHeir().inherited;
    received(new Quiet());
    for (var field : Guarded.class.getDeclaredFields()) {
      if (field.getName().startsWith("sw")) {
        field.set(it, new Keeper());
      }
    }
    it.broken();
  }
}
