package verify;

/** Allocates known amounts. The argument is the number of turns. */
public final class Busy {
  static Object kept;

  static void large() {
    kept = new long[126];
  }

  static int small(boolean keep) {
    int[] scratch = new int[4];
    if (keep) {
      kept = scratch;
    }
    return scratch.length;
  }

  static int local() {
    return new byte[48].length;
  }

  public static void main(String[] arguments) {
    for (int i = Integer.parseInt(arguments[0]); i > 0; i--) {
      large();
      small(arguments.length > 1);
      local();
    }
  }
}
