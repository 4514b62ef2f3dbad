package shop.log;

/** One site, which is global. */
public final class Log {
  static Object latest;

  public static void record(Object entry) {
    check(entry);
  }

  private static void check(Object entry) {
    stamp(entry);
  }

  private static void stamp(Object entry) {
    keep(entry);
  }

  private static void keep(Object entry) {
    latest = entry;
  }

  static void reset() {
    latest = new byte[8];
  }
}
