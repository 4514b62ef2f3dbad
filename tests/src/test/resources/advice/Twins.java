package advice;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/**
 * The nearest twins of the examples, where a change is not proven or would be wrong, and other
 * shapes of each kind. Every public method is run. Model-labelled.
 */
public class Twins {
  static final Logger LOG = Logger.getLogger("twins");
  static final Pattern DIGITS = Pattern.compile("\\d+");
  static final List<String> LINKED = new LinkedList<>(Examples.WORDS);
  static final Map<String, Integer> COUNTS = new HashMap<>();
  static Object kept;
  static int[] shared = {1, 2, 3};
  static String word = "alpha";

  public static void patterns(int n) {
    kept = word.replaceAll("al", "o"); // advice: regex proven
    kept = word.split("l"); // advice: none
    kept = word.matches(word); // advice: regex conditional
    kept = Pattern.compile("a+"); // advice: regex conditional
    for (String each : Examples.WORDS) {
      n += DIGITS.matcher(each).find() ? 1 : 0; // advice: reuse proven
    }
  }

  public static void formats(int n) {
    kept = String.format("%d items", n); // advice: format conditional
    kept = String.format(Locale.ROOT, "%d items", n); // advice: format proven
    kept = String.format("%s", LINKED); // advice: format conditional
    kept = String.format("%05d", n); // advice: format conditional
    kept = String.format(word, n); // advice: none
  }

  public static void messages(int n) {
    LOG.fine("turn " + n); // advice: eager-argument proven
    LOG.fine("list " + LINKED); // advice: eager-argument conditional
    kept = Optional.of(LINKED).orElse(new ArrayList<>()); // advice: eager-argument conditional
  }

  public static void piecesWithEffects(int n) {
    LOG.fine("turn " + n++); // advice: eager-argument conditional
    LOG.fine("turn " + spoil(shared)); // advice: eager-argument conditional
    LOG.fine("turn " + (spoil(shared) > 0 ? n : 0)); // advice: eager-argument conditional
    check("turn " + n, n >= 0); // advice: eager-argument proven
    check("turn " + n, n++ >= 0); // advice: eager-argument conditional
    countedCheck("turn " + n, n >= 0); // advice: eager-argument conditional
  }

  static void check(String message, boolean holds) {
    if (!holds) {
      throw new IllegalStateException(message);
    }
  }

  static void countedCheck(String message, boolean holds) {
    shared[1]++;
    if (!holds) {
      throw new IllegalStateException(message);
    }
  }

  public static void appended(int n) {
    StringBuilder out = new StringBuilder(64);
    out.append("turn " + n); // advice: pass-through proven
    out.append("at " + out.length()); // advice: pass-through conditional
    kept = out;
  }

  public static void handled(int n) {
    String line = "";
    try {
      for (int i = 0; i < 5; i++) {
        line = line + i + word.charAt(i); // advice: concat conditional
      }
      n += word.toCharArray()[n % 5]; // advice: copy conditional
    } catch (ArrayIndexOutOfBoundsException e) {
      kept = line;
    }
  }

  public static void listeners(int n) {
    Map<IntSupplier, String> listeners = new HashMap<>();
    for (int i = 0; i < 3; i++) {
      IntSupplier listener = () -> n; // advice: lambda conditional
      listeners.put(listener, word);
    }
  }

  public static void capacityIsRead(int n) {
    for (int i = 0; i < 3; i++) {
      StringBuilder line = new StringBuilder(); // advice: reuse conditional
      line.append(i);
      n += line.capacity();
    }
  }

  public static void wording(int n) {
    kept = word.split("a+", -1);
    kept = String.format("%s%s!", n, n);
    for (int i = 0; i < 3; i++) {
      int[] steps = {3, 2, 5};
      n += steps[i]++;
    }
  }

  public static void guarded(int n) {
    if (LOG.isLoggable(Level.INFO)) {
      LOG.fine("turn " + n); // advice: none
    }
  }

  public static void changedMeanwhile(int n) {
    String message = "turn " + n; // advice: eager-local conditional
    n++;
    if (n < 0) {
      kept = message;
    }
  }

  public static void sharedByTheTurns(int n) {
    int[] total = new int[1]; // advice: reuse conditional
    for (int i = 0; i < n; i++) {
      total[0] += i;
    }
  }

  public static void prepended(int n) {
    String line = "";
    for (int i = 0; i < 5; i++) {
      line = i + line; // advice: concat conditional
    }
    kept = line;
  }

  public static void arrays(int n) {
    Examples.Color[] colors = Examples.Color.values(); // advice: values conditional
    colors[0] = null;
    int[] view = shared.clone(); // advice: copy conditional
    n += view[0];
    int[] changed = shared.clone(); // advice: none
    changed[0] = n;
    kept = changed;
    int[] primes = {2, 3, 5}; // advice: constant proven
    n += primes[n % 3];
    n += sum(1, 2, 3); // advice: varargs proven
    n += spoil(1, 2, 3); // advice: varargs conditional
    n += sum(n, n); // advice: varargs conditional
  }

  static int sum(int... numbers) {
    return numbers[0] + numbers[1];
  }

  static int spoil(int... numbers) {
    return numbers[0]++;
  }

  public static void carried(int n) {
    int[] previous = shared;
    for (int i = 0; i < 3; i++) {
      int[] row = new int[3]; // advice: none
      row[i] = previous[0] + 1;
      previous = row;
    }
  }

  public static void filledLazily(int n) {
    StringBuilder all = null;
    for (int i = 0; i < 3; i++) {
      if (all == null) {
        all = new StringBuilder(); // advice: none
      }
      all.append(i);
    }
  }

  public static void startsWithText(int n) {
    for (int i = 0; i < 3; i++) {
      StringBuilder line = new StringBuilder("turn"); // advice: reuse conditional
      line.append(i);
      n += line.length();
    }
  }

  public static void lambdas(int n) {
    String text = word;
    for (int i = 0; i < 3; i++) {
      int turn = i;
      call(() -> n); // advice: lambda proven
      call(text::length); // advice: lambda conditional
      call(() -> turn); // advice: lambda conditional
    }
  }

  static int call(IntSupplier supplier) {
    return supplier.getAsInt();
  }

  public static void boxes(int n) {
    Long maybe = null;
    if (n > 0) {
      maybe = 1000L + n; // advice: boxing conditional
    }
    COUNTS.put(word, 1000 + maybe.intValue()); // advice: boxing conditional
    n += COUNTS.containsKey(word + n) ? 1 : 0; // advice: temporary conditional
  }

  public static void collections(int n) {
    for (String each : LINKED) { // advice: iterator conditional
      n += each.length();
    }
    Map<String, String> names = new HashMap<>(2);
    for (String each : Examples.WORDS) {
      names.put(each, each); // advice: presize conditional
    }
    kept = names;
  }

  static class Reader {
    final char[] buffer = new char[64]; // advice: reuse conditional

    int first() {
      return buffer[0];
    }

    int second() {
      return buffer[1];
    }

    int third() {
      return buffer[2];
    }

    int size() {
      return buffer.length;
    }
  }

  public static void fieldThatAllMethodsUse(int n) {
    kept = new Reader();
  }

  public static void restOfTheCall(int n) {
    logger().fine("turn " + n); // advice: eager-argument conditional
  }

  static Logger logger() {
    shared[1]++;
    return LOG;
  }

  public static void madeWithAnEffect(int n) {
    String message = "turn " + n++; // advice: eager-local conditional
    if (n < 0) {
      kept = message;
    }
  }

  public static void changedInAHandler(int n) {
    String message = "turn " + n; // advice: eager-local conditional
    try {
      spoil(shared);
    } catch (RuntimeException e) {
      n++;
    }
    if (n < 0) {
      kept = message;
    }
  }

  public static void capturesAChoice(int n) {
    int other = n + 1;
    for (int i = 0; i < 3; i++) {
      int either = i > 0 ? n : other;
      call(() -> either); // advice: lambda conditional
    }
  }

  public static void capturesWhatAHandlerChanges(int n) {
    for (int i = 0; i < 3; i++) {
      int now = n;
      try {
        call(() -> now); // advice: lambda conditional
      } catch (RuntimeException e) {
        n++;
      }
    }
  }

  public static void startsAgain(int n) {
    String line = "";
    for (int i = 0; i < 5; i++) {
      if (i == 2) {
        line = "-";
      }
      line += i; // advice: concat conditional
    }
    kept = line;
  }

  public static void readByAHandler(int n) {
    String line = "";
    try {
      for (int i = 0; i < 5; i++) {
        spoil(shared);
        line += i; // advice: concat conditional
      }
    } catch (RuntimeException e) {
      kept = line;
    }
  }

  public static void comparedWithItsStart(int n) {
    String line = "";
    for (int i = 0; i < 5; i++) {
      line += i; // advice: concat conditional
    }
    kept = line == "" ? null : word;
  }

  public static void variableHoldsNullLater(int n) {
    Integer count = 1000 + n; // advice: boxing conditional
    n += count;
    count = COUNTS.get("absent");
    kept = count;
  }

  public static void filledOnSomePaths(int n) {
    int[] pair = new int[2]; // advice: varargs conditional
    if (n > 0) {
      pair[0] = 1;
    }
    n += sum(pair);
  }

  public static void hashes(int n) {
    n += Objects.hash(word, LINKED); // advice: varargs proven
    n += Objects.hash(LINKED, LINKED.set(0, word)); // advice: varargs conditional
  }

  public static void listIsReplaced(int n) {
    List<String> words = Examples.WORDS;
    for (String each : words) { // advice: iterator conditional
      words = LINKED;
    }
  }

  public static void takesWithoutAsking(int n) {
    Iterator<String> words = Examples.WORDS.iterator(); // advice: iterator conditional
    kept = words.next();
  }

  public static void characters(int n) {
    char[] unread = word.toCharArray(); // advice: copy conditional
    if (n < 0) {
      n += unread[0];
    }
    char[] either = n < 0 ? new char[1] : word.toCharArray(); // advice: copy conditional
    n += either[0];
  }

  public static void capacityIsKept(int n) {
    StringBuilder line = new StringBuilder();
    line.append("more than sixteen characters"); // advice: presize conditional
    n += line.capacity();
    kept = line;
  }

  enum Unit {
    INCH(word);

    Unit(String name) {}
  }

  public static void enumThatUsesThisClass(int n) {
    n += Unit.values().length; // advice: values conditional
  }

  record Checked(int start, int end) {
    Checked {
      if (start > end) {
        throw new IllegalArgumentException();
      }
    }
  }

  public static void constructorChecks(int n) {
    n += checked(n).start();
  }

  private static Checked checked(int n) {
    return new Checked(n, n); // advice: wrapper conditional
  }

  public static void wrappers(int n) {
    n += sometimesKept(n).start();
    kept = sometimesKept(n);
    kept = new Examples.Range(n, n); // advice: none
  }

  private static Examples.Range sometimesKept(int n) {
    return new Examples.Range(n, n); // advice: wrapper conditional
  }
}
