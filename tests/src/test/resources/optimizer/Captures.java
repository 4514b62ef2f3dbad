package captures;

import java.util.*;

/** Twins for CapturesTest: the object of a callee is gone, pooled or kept. */
public final class Captures {
  static Object last;
  private static Maker maker = new Plain();

  static final class Range {
    int low, high;
    Range from(int n) { low = n; return this; }
    Range to(int n) { high = n; return this; }
  }

  public interface Maker { Range make(int n); }
  static final class Plain implements Maker { public Range make(int n) { return new Range().to(n); } }

  static Range upTo(int n) { return new Range().from(1).to(n); }
  static Range checked(int n) { return Objects.requireNonNull(upTo(n + 1)); }

  public static Object goneThroughItsSetters(int n) {
    Range range = upTo(n);
    return range.high - range.low;
  }

  public static Object goneTwoCallsDown(int n) {
    return checked(n).high;
  }

  public static Object goneBehindAGuard(int n) {
    return maker.make(n).high;
  }

  public static Object keptInAField(int n) {
    Range range = upTo(n);
    last = range;
    return range.high;
  }

  static List<String> digits(int n) {
    List<String> all = new ArrayList<>();
    for (int rest = Math.abs(n * 12345); rest > 0; rest /= 10) {
      if (rest % 10 == 0) all.add("zero");
      else if (rest % 10 == 5) all.add("five");
      else if (rest % 10 == 7) all.add("seven");
      else all.add(Integer.toString(rest % 10));
    }
    return all;
  }

  public static Object pooledFromACallee(int n) {
    List<String> all = digits(n);
    return all.isEmpty() ? "none" : all.get(all.size() - 1);
  }

  public static Object keptForItsCaller(int n) {
    List<String> all = digits(n);
    return all.isEmpty() ? "none" : all;
  }
}
