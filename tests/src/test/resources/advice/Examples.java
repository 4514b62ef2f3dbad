package advice;

import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * For each kind of advice, a method that gets it and the same method once it is followed. A comment
 * "advice:" gives the kind that its line must get first, and whether that is proven. Model-labelled.
 */
public class Examples {
  static final List<String> WORDS = List.of("alpha", "beta", "gamma", "delta", "x1", "y22");

  enum Color {
    RED,
    GREEN,
    BLUE
  }

  record Range(int start, int end) {}

  public static class EagerArgument {
    public static int before(int n) {
      require(n >= 0, "negative size " + n); // advice: eager-argument proven
      return n;
    }

    public static int after(int n) {
      if (n < 0) {
        throw new IllegalArgumentException("negative size " + n);
      }
      return n;
    }

    static void require(boolean holds, String message) {
      if (!holds) {
        throw new IllegalArgumentException(message);
      }
    }
  }

  public static class EagerLocal {
    public static int before(int n) {
      String message = "too large: " + n; // advice: eager-local proven
      return n > 1_000_000 ? message.length() : n;
    }

    public static int after(int n) {
      return n > 1_000_000 ? ("too large: " + n).length() : n;
    }
  }

  public static class Regex {
    static final Pattern NAME = Pattern.compile("[a-z]+");

    public static int before(int n) {
      return WORDS.get(n % 6).matches("[a-z]+") ? 1 : 0; // advice: regex proven
    }

    public static int after(int n) {
      return NAME.matcher(WORDS.get(n % 6)).matches() ? 1 : 0; // advice: reuse conditional
    }
  }

  public static class Format {
    public static int before(int n) {
      String word = WORDS.get(n % 6).trim();
      return String.format("<%s>%s", word, "!").hashCode(); // advice: format proven
    }

    public static int after(int n) {
      return ("<" + WORDS.get(n % 6).trim() + ">!").hashCode();
    }
  }

  public static class Concat {
    public static int before(int n) {
      String line = "";
      for (int i = 0; i < 20; i++) {
        line += n + i; // advice: concat proven
      }
      return line.hashCode();
    }

    public static int after(int n) {
      StringBuilder line = new StringBuilder(80);
      for (int i = 0; i < 20; i++) {
        line.append(n + i);
      }
      return line.toString().hashCode();
    }
  }

  public static class Split {
    static final String PATH = "orders/eu";

    public static int before(int n) {
      return PATH.split("/")[0].hashCode(); // advice: split conditional
    }

    public static int after(int n) {
      return PATH.substring(0, PATH.indexOf('/')).hashCode();
    }
  }

  public static class Values {
    private static final Color[] COLORS = Color.values();

    public static int before(int n) {
      return Color.values()[n % 3].ordinal(); // advice: values proven
    }

    public static int after(int n) {
      return COLORS[n % 3].ordinal();
    }
  }

  public static class StackTrace {
    public static int before(int n) {
      try {
        return Integer.parseInt(WORDS.get(n % 6)); // advice: stack-trace conditional
      } catch (NumberFormatException e) {
        return -1;
      }
    }

    public static int after(int n) {
      String word = WORDS.get(n % 6);
      return Character.isDigit(word.charAt(0)) ? Integer.parseInt(word) : -1;
    }
  }

  public static class Varargs {
    public static int before(int n) {
      return Objects.hash(n, n + 1); // advice: varargs proven
    }

    public static int after(int n) {
      return 31 * (31 + n) + n + 1;
    }
  }

  public static class Constant {
    static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("HH:mm");

    public static int before(int n) {
      DateTimeFormatter clock = DateTimeFormatter.ofPattern("HH:mm"); // advice: constant conditional
      return clock.format(LocalTime.NOON).hashCode();
    }

    public static int after(int n) {
      return CLOCK.format(LocalTime.NOON).hashCode();
    }
  }

  public static class Stream {
    public static int before(int n) {
      return (int) WORDS.stream().filter(w -> w.length() > n % 5).count(); // advice: stream conditional
    }

    public static int after(int n) {
      int count = 0;
      for (int i = 0; i < WORDS.size(); i++) {
        count += WORDS.get(i).length() > n % 5 ? 1 : 0;
      }
      return count;
    }
  }

  public static class Lambda {
    static final Map<String, int[]> SLOTS = new HashMap<>();

    public static int before(int n) {
      return SLOTS.computeIfAbsent("a", key -> new int[n]).length; // advice: lambda conditional
    }

    public static int after(int n) {
      int[] slots = SLOTS.get("a");
      return (slots != null ? slots : SLOTS.computeIfAbsent("a", key -> new int[n])).length;
    }
  }

  public static class Boxing {
    public static int before(int n) {
      Long sum = 0L;
      for (int i = 0; i < 5; i++) {
        sum += 1000 + n; // advice: boxing proven
      }
      return sum.intValue();
    }

    public static int after(int n) {
      long sum = 0;
      for (int i = 0; i < 5; i++) {
        sum += 1000 + n;
      }
      return (int) sum;
    }
  }

  public static class Iterator {
    static final List<String> NAMES = List.of("a", "bc", "def");

    public static int before(int n) {
      int sum = 0;
      for (String name : NAMES) { // advice: iterator proven
        sum += name.length();
      }
      return sum;
    }

    public static int after(int n) {
      int sum = 0;
      for (int i = 0; i < NAMES.size(); i++) {
        sum += NAMES.get(i).length();
      }
      return sum;
    }
  }

  public static class Copy {
    public static int before(int n) {
      int sum = 0;
      for (char letter : WORDS.get(n % 6).toCharArray()) { // advice: copy proven
        sum += letter;
      }
      return sum;
    }

    public static int after(int n) {
      String word = WORDS.get(n % 6);
      int sum = 0;
      for (int i = 0; i < word.length(); i++) {
        sum += word.charAt(i);
      }
      return sum;
    }
  }

  public static class PassThrough {
    static final List<String> ALL = new ArrayList<>(16);

    public static int before(int n) {
      ALL.clear();
      ALL.addAll(pair(n));
      return ALL.hashCode();
    }

    static List<String> pair(int n) {
      List<String> pair = new ArrayList<>(); // advice: pass-through conditional
      pair.add(WORDS.get(n % 6)); // advice: pass-through conditional
      pair.add(WORDS.get(n % 5));
      return pair;
    }

    public static int after(int n) {
      ALL.clear();
      ALL.add(WORDS.get(n % 6));
      ALL.add(WORDS.get(n % 5));
      return ALL.hashCode();
    }
  }

  public static class LazyField {
    static Object last;

    static class Node {
      final List<String> warnings = new ArrayList<>(); // advice: lazy-field conditional

      void warn(String text) {
        warnings.add(text);
      }
    }

    static class LazyNode {
      List<String> warnings;

      void warn(String text) {
        if (warnings == null) {
          warnings = new ArrayList<>();
        }
        warnings.add(text);
      }
    }

    public static int before(int n) {
      last = new Node();
      return n;
    }

    public static int after(int n) {
      last = new LazyNode();
      return n;
    }
  }

  public static class Wrapper {
    public static int before(int n) {
      Range range = find(n);
      return range.end() - range.start();
    }

    private static Range find(int n) {
      return new Range(n, 2 * n); // advice: wrapper proven
    }

    public static int after(int n) {
      long range = findPacked(n);
      return (int) range - (int) (range >> 32);
    }

    private static long findPacked(int n) {
      return (long) n << 32 | 2 * n;
    }
  }

  public static class Reuse {
    public static int before(int n) {
      int sum = 0;
      for (int i = 0; i < 10; i++) {
        int[] block = new int[64]; // advice: reuse proven
        block[i] = n;
        sum += block[3];
      }
      return sum;
    }

    public static int after(int n) {
      int sum = 0;
      int[] block = new int[64];
      for (int i = 0; i < 10; i++) {
        java.util.Arrays.fill(block, 0);
        block[i] = n;
        sum += block[3];
      }
      return sum;
    }
  }

  public static class Temporary {
    public static int before(int n) {
      Range range = new Range(n, 2 * n); // advice: temporary proven
      return range.end() - range.start();
    }

    public static int after(int n) {
      return 2 * n - n;
    }
  }

  public static class Presize {
    static List<String> kept;

    public static int before(int n) {
      List<String> all = new ArrayList<>();
      for (int i = 0; i < 100; i++) {
        all.add(WORDS.get(i % 6)); // advice: presize proven
      }
      kept = all;
      return all.size();
    }

    public static int after(int n) {
      List<String> all = new ArrayList<>(100);
      for (int i = 0; i < 100; i++) {
        all.add(WORDS.get(i % 6));
      }
      kept = all;
      return all.size();
    }
  }
}
