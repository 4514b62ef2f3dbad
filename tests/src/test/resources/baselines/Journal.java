public final class Journal {
  public static class Sink {
    public void accept() {}
  }

  public static class Log {
    public void write() {
      kept = new long[1];
    }

    void writeTwice() {
      write();
      write();
    }
  }

  static final class Copying extends Sink {
    @Override
    public void accept() {
      kept = new int[1];
    }
  }

  static Object kept;
  private final StringBuilder text = new StringBuilder(64);
  private final int[] cells = {1, 2};

  void append(int i) {
    text.append(i);
  }

  void box(int i) {
    keep(i);
  }

  void flush(Sink sink) {
    sink.accept();
  }

  void print(Appendable out) throws java.io.IOException {
    out.append('x');
  }

  int handOver(int[] page) {
    take(page);
    return page.length;
  }

  private static void take(int[] page) {}

  private static void take(Object page) {}

  private static void keep(int i) {
    kept = new Object();
  }

  private static void keep(long i) {
    kept = new Object();
  }
}
