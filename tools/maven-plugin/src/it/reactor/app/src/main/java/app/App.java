package app;

import library.Arrays;

public final class App {
  record Point(int x, int y) {}

  public static int sum(int x, int y) {
    Point point = new Point(x, y);
    return point.x() + point.y();
  }

  /** The array stays in the frame only if the library is on the class path. */
  public static int lend(int value) {
    return Arrays.first(new int[] {value});
  }

  public static void hot(int value) {
    Arrays.remember(value);
  }
}
