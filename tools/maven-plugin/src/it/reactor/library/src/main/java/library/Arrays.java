package library;

public final class Arrays {
  private static int[] last;

  public static int first(int[] values) {
    return values[0];
  }

  public static void remember(int value) {
    last = new int[] {value};
  }
}
