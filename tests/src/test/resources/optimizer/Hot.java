import java.util.*;

/** Twins: the profiles of HotCodeTest name only the first of each pair. */
public final class Hot {
  record Point(int x) {}
  interface Source { Point next(int n); }
  static final class Up implements Source { public Point next(int n) { return new Point(n + 1); } }
  static final class Down implements Source { public Point next(int n) { return new Point(n - 1); } }

  static Point make(int n) { return new Point(n); }
  static int hot(int n) { return new Point(n).x(); }
  static int cold(int n) { return new Point(n).x(); }
  static int hotCaller(int n) { return make(n).x(); }
  static int coldCaller(int n) { return make(n).x(); }
  static String hotText(int n) { return String.format("%d", n); }
  static String coldText(int n) { return String.format("%d", n); }
  static int hotChoice(Source source, int n) { return source.next(n).x(); }
  static int coldChoice(Source source, int n) { return source.next(n).x(); }
  static int partlyHot(int n) {
    int first = new Point(n).x();
    return first + new Point(n).x();
  }

  public static String run() {
    List<Object> results = new ArrayList<>(List.of(hot(1), cold(2), hotCaller(3), coldCaller(4), hotText(5), coldText(6), partlyHot(7)));
    for (Source source : List.of(new Up(), new Down())) {
      results.add(hotChoice(source, 8) + coldChoice(source, 9));
    }
    return results.toString();
  }
}
