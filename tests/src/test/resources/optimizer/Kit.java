package stress;

import java.util.*;
import java.util.regex.*;
import java.util.function.*;

/** What the programs of stress.grammar work with. All that they do ends up in {@link #sum}. */
public final class Kit {
  public static long sum;
  static final Object[] KEPT = new Object[4];
  static int kept;
  static int[] table = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14};

  interface Body {
    Object run(int n, Cell p, Vec w) throws Exception;
  }

  enum Color { RED, GREEN, BLUE }

  static class Cell {
    int value;
    byte small;
    long wide;
    Cell next;

    Cell(int value) { this.value = value; }
    Cell(int value, Cell next) { this(value); this.next = next; wide = value * 3L; }
    static Cell checked(int value) { return value % 5 == 4 ? null : new Cell(12 / value); }
    int bump() { return ++value; }
    Cell self() { return this; }
    synchronized int locked() { return value += 2; }
    void leakIf(boolean flag) { if (flag) keep(this); }
    int risky(int by) { value++; try { return value / by; } finally { wide--; } }
    int depth(int left) { return left <= 0 ? value : depth(left - 1) + small; }
    void spin(int left) { value++; if (left > 0) spin(left - 1); }
    static boolean same(Cell a, Cell b, int left) { return left > 0 ? same(b, a, left - 1) : a == b; }
    static int cross(Cell a, Cell b, int left) { b.value++; return left > 0 ? cross(a, b, left - 1) : a.value; }
  }

  static final class Loud extends Cell {
    double ratio = 0.5;
    Loud(int value) { super(value + 1); if (value == 3) keep(this); out(value); }
    @Override int bump() { ratio *= 3; return super.bump() + (int) ratio; }
  }

  record Vec(long x, float y) {
    static final Vec ZERO = new Vec(0, 0);
    Vec plus(Vec other) { return new Vec(x + other.x, y + other.y); }
    Vec half() { return x == 0 ? this : new Vec(x / 2, y / 2); }
    static long walk(Vec step, int left) { return left <= 0 ? step.x : walk(step, left - 1) * 31 + (long) step.y; }
    static long both(Vec a, Vec b, int left) { return left <= 0 ? a.x - b.x : both(b, new Vec(a.x + 1, b.y), left - 1); }
    static Vec fib(int left) { if (left <= 0) return new Vec(1, 0); Vec in = fib(left - 1); return new Vec(in.x + (long) in.y, in.x); }
    static Vec find(int left) { if (left == 3) return null; if (left == 4) return ZERO; return left <= 0 ? new Vec(left, 2) : find(left - 2); }
  }

  sealed interface Shape {
    int size();
    default int twice() { return 2 * size(); }
    static Shape of(int n) { return n % 3 == 0 ? new Dot(n) : n % 3 == 1 ? new Tag("t", n * 0.5) : new Pair(new Dot(n), n); }
    static Shape deep(int n) { if (n <= 0) return new Dot(n); Shape in = deep(n - 1); return in instanceof Dot dot ? new Tag("d", dot.at) : new Dot(in.size() / (n - 4)); }
  }

  record Dot(int at) implements Shape { public int size() { return at; } }
  record Tag(String name, double weight) implements Shape { public int size() { return name.length() + (int) weight; } }
  record Pair(Shape left, int right) implements Shape { public int size() { return left.size() + right; } }

  record Span(int from, int to) implements Iterable<Integer> {
    public Iterator<Integer> iterator() {
      return new Iterator<>() {
        int at = from;
        public boolean hasNext() { return at < to; }
        public Integer next() { return at++; }
      };
    }
  }

  /** Its constructors are themselves rewritten. */
  static final class Built extends Cell {
    Built(int value) { super(new Cell(value).bump(), new Cell(value)); wide = new Vec(value, 0).plus(new Vec(1, 0)).x; }
    Built(long value) { this(Shape.of((int) value).size()); }
  }

  static final class Closer implements AutoCloseable {
    final int id;
    Closer(int id) { this.id = id; }
    public void close() { out(id); if (id == 2) throw new IllegalStateException("close"); }
  }

  /** Shows when it is turned into text, which may be null, or fail, or be its own business. */
  static class Moody {
    final int mood;
    Moody(int mood) { this.mood = mood; }
    static Object of(int mood) { return mood == 4 ? null : mood == 2 ? new Formal() : new Moody(mood); }
    @Override public String toString() { if (out(mood) == 3) throw new IllegalStateException("moody"); return mood == 0 ? null : "m" + sum % 10; }
  }

  static final class Formal extends Moody implements Formattable {
    Formal() { super(2); }
    public void formatTo(Formatter formatter, int flags, int width, int precision) { formatter.format("formal"); }
  }

  /** Checks its arguments, and may be overridden. */
  static class Range {
    static final Range[] SOME = {new Range(0, 1), null, new Range(1, 5) { @Override Range shift(int by) { out(by); return this; } }};
    final int low;
    final int high;
    Range(int low, int high) { if (high - low < 0) throw new IllegalArgumentException("high " + high); this.low = low; this.high = high; }
    Range(int only) { this(only, only); }
    int high() { return high; }
    Range shift(int by) { return by == 0 ? this : new Range(low + 1, high + by); }
    @Override public String toString() { return low + ".." + high; }
    /** Too large to inline. */
    static Range scatter(int n) { int low = out(12 / (n - 5)); n = n * 31 + (n >> 1) ^ 0x5bd1e01; n = n * 31 + (n >> 2) ^ 0x5bd1e02; n = n * 31 + (n >> 3) ^ 0x5bd1e03; n = n * 31 + (n >> 4) ^ 0x5bd1e04; n = n * 31 + (n >> 5) ^ 0x5bd1e05; n = n * 31 + (n >> 6) ^ 0x5bd1e06; n = n * 31 + (n >> 7) ^ 0x5bd1e07; n = n * 31 + (n >> 8) ^ 0x5bd1e08; n = n * 31 + (n >> 9) ^ 0x5bd1e09; n = n * 31 + (n >> 10) ^ 0x5bd1e10; n = n * 31 + (n >> 11) ^ 0x5bd1e11; n = n * 31 + (n >> 12) ^ 0x5bd1e12; n = n * 31 + (n >> 13) ^ 0x5bd1e13; n = n * 31 + (n >> 14) ^ 0x5bd1e14; n = n * 31 + (n >> 15) ^ 0x5bd1e15; n = n * 31 + (n >> 16) ^ 0x5bd1e16; n = n * 31 + (n >> 17) ^ 0x5bd1e17; n = n * 31 + (n >> 18) ^ 0x5bd1e18; return new Range(low, n & 15); }
  }

  interface Rule {
    Vec move(Vec from);
    int weigh(Cell cell);
    default int visit(IntUnaryOperator action) { return action.applyAsInt(2); }
  }

  static class Shift implements Rule {
    public Vec move(Vec from) { return new Vec(from.x + step(), from.y); }
    public int weigh(Cell cell) { return cell.value += step(); }
    int step() { return 1; }
  }

  static class Leap extends Shift {
    @Override int step() { return out(5); }
    @Override public int visit(IntUnaryOperator action) { keep(action); return 0; }
  }

  static class Wrapper extends Shift {
    @Override public Vec move(Vec from) { return Rules.shift.move(from); }
  }

  abstract static class Family implements Rule {
    public final Vec move(Vec from) { return new Vec(age(), from.y); }
    public final int weigh(Cell cell) { return cell.value / age(); }
    abstract int age();
  }

  static final class Baby extends Family { int age() { return 0; } }
  static final class Teen extends Family { int age() { return 15; } }
  static final class Adult extends Family { int age() { return 40; } }

  /** Type flow finds few classes in these fields, and {@link #meddle} makes it wrong. */
  static final class Rules {
    static Rule plain;
    static Rule any;
    static Rule family;
    static Shift shift;

    static Rule wrapped;

    static Vec relay(Vec from) { return plain.move(from); }
    static Rule of(int n) { return n % 3 == 0 ? new Shift() : n == 4 ? null : new Leap(); }
    static void reset(int n) { wrapped = new Wrapper(); plain = new Shift(); any = of(n); shift = new Shift(); family = n < 1 ? new Baby() : n < 3 ? new Teen() : new Adult(); }
    static void meddle(int n) {
      try {
        for (java.lang.reflect.Field field : Rules.class.getDeclaredFields()) {
          if (!field.isSynthetic()) field.set(null, n % 4 == 0 ? null : n % 2 == 0 ? new Leap() : new Shift() {
            @Override public int weigh(Cell cell) { keep(cell); return 3; }
            @Override public Vec move(Vec from) { keep(from); return from; }
          });
        }
      } catch (IllegalAccessException e) {
        throw new AssertionError(e);
      }
    }
  }

  static void check(boolean fine, String message) { if (!fine) throw new IllegalStateException(message); }
  static String label(int n) { return "#" + 12 / (n + 1); }
  static StringBuilder write(StringBuilder line, String text) { return line.append(text); }
  static final Pattern[] PATTERNS = {Pattern.compile("(a+)(b)?"), Pattern.compile("\\bb$"), Pattern.compile("(a+)(b)?"), Pattern.compile("(?<=a)b*"), null};
  static final class Found { final Matcher matcher; Found(Matcher matcher) { this.matcher = matcher; } @Override public String toString() { return matcher + " " + matcher.hitEnd() + matcher.hasTransparentBounds() + matcher.hasAnchoringBounds(); } }
  static Matcher matcherOf(int which, String input) { return PATTERNS[which].matcher(input); }
  static List<Integer> newList(boolean kept) { List<Integer> list = new ArrayList<>(); if (kept) keep(list); return list; }
  static StringBuilder newLine() { return new StringBuilder(); }
  static Found next(Matcher matcher, int from) { return matcher.find(from) ? new Found(matcher) : null; }
  static void indent(StringBuilder line, int depth) { if (depth > 0) { StringBuilder own = new StringBuilder(); indent(own, depth - 1); line.append('>').append(own); } }
  static void fill(Collection<Integer> all, int count) { for (int i = 0; i < count; i++) all.add(12 / (4 - i)); }
  static <T> T leakIf(boolean leaks, T value) { if (leaks) keep(value); return value; }
  static <T> T either(boolean first, T one, T other) { return first ? one : other; }
  /** Apart from the kit, whose initialiser has effects. */
  static final class Fresh {
    static int made;
    static int[] row() { return new int[40]; }
    static int[] rowOf(long value) { return value % 2 == 0 ? new int[20] : new int[21]; }
    static int[] fixed(Vec vec) { return rowOf(vec == null ? 0 : vec.x); }
    static int[] peek(Cell cell) { return rowOf(cell == null ? made : cell.value); }
    static int[] latest() { return rowOf(made); }
    static int[] counted() { made++; return new int[40]; }
    static int[] sized(int n) { return new int[n]; }
  }
  static void say(String text) { out(Objects.hashCode(text)); }

  static int out(long value) { sum = sum * 31 + value; return (int) value; }
  static int total(int... values) { int all = 0; for (int value : values) all = all * 3 + value; return all; }
  static int read(int[] values, int at) { return values[at] + values.length; }
  static void times(int count, IntConsumer action) { for (int i = 0; i < count; i++) action.accept(i); }
  static void down(int count, IntConsumer action) { if (count > 0) { action.accept(count); down(count - 1, action); } }
  static <T, R> R apply(Function<T, R> function, T value) { return function.apply(value); }
  static Optional<Integer> even(int n) { return n % 2 == 0 ? Optional.of(n * 500) : Optional.empty(); }

  static void keep(Object object) {
    for (Object other : KEPT) out(other == object && !(object instanceof Optional) ? 1 : 0);
    KEPT[kept++ % KEPT.length] = object;
    show(object, 3);
  }

  /** Changes what has escaped, which its maker must then see. */
  static void poke() {
    for (Object object : KEPT) {
      show(object, 3);
      if (object instanceof Cell cell) cell.value += 7;
      if (object instanceof int[] ints && ints.length > 0) ints[0] += 5;
      if (object instanceof Color[] colors) colors[0] = Color.BLUE;
    }
  }

  static void show(Object object, int depth) {
    if (object instanceof Cell cell) {
      out(cell.value + 3L * cell.small + 5 * cell.wide + (cell instanceof Loud loud ? (long) loud.ratio : 0));
      if (depth > 0) show(cell.next, depth - 1);
    } else if (object instanceof Object[] array) {
      out(array.getClass().getName().hashCode());
      for (Object element : array) if (depth > 0) show(element, depth - 1);
    } else if (object instanceof IntUnaryOperator operator) {
      out(operator.applyAsInt(1));
    } else {
      out((object instanceof int[] ints ? Arrays.toString(ints) : String.valueOf(object)).hashCode());
    }
  }

  /** The message of a NullPointerException describes the bytecode, and that of a failed cast the loader. */
  static void caught(Throwable failure) {
    out(failure.getClass().getName().hashCode());
    out(failure instanceof NullPointerException ? 0 : String.valueOf(failure.getMessage()).split(" \\(")[0].hashCode());
    out(failure.getSuppressed().length);
    if (failure instanceof VerifyError || failure instanceof IncompatibleClassChangeError) throw new AssertionError(failure);
  }

  static void exercise(Body body) {
    for (int n = -1; n < 7; n++) {
      Arrays.fill(KEPT, null);
      kept = 0;
      Rules.reset(n);
      Cell given = n == 5 ? null : new Cell(n);
      try {
        show(body.run(n, given, n == 4 ? null : new Vec(n, 1)), 3);
      } catch (Exception | LinkageError failure) {
        caught(failure);
      }
      show(given, 3);
      poke();
    }
  }

  static final class Walks {
    static ArrayList<Integer> latest = new ArrayList<>();

    static List<Integer> plain(int n) {
      ArrayList<Integer> all = new ArrayList<>();
      while (all.size() < n % 6) all.add(all.size());
      return latest = all;
    }

    static List<Integer> of(int n) {
      return n == 2 ? new LinkedList<>(plain(n)) : n == 4 ? plain(n).subList(1, 3) : plain(n);
    }

    static void rotate() { if (!latest.isEmpty()) latest.add(latest.remove(0)); }

    static List<Integer> digits(int n) {
      List<Integer> all = new ArrayList<>();
      for (int rest = n * 123; rest > 0; rest /= 10) {
        if (rest % 10 == 9) all.add(100 / (n - 3));
        else if (rest % 10 == 6) all.add(0, out(rest));
        else all.add(rest % 10);
      }
      return all;
    }
  }

  static final class Stretch {
    interface Source { Stretch span(int n); }
    static final class Wide implements Source { public Stretch span(int n) { return new Stretch().from(-n).to(n); } }
    static final Source[] SOURCES = {new Wide(), new Wide()};
    int low, high;

    Stretch from(int n) { low = 12 / (n - 3); return this; }
    Stretch to(int n) { high = n; return this; }
    int length() { return high - low; }
    static Stretch upTo(int n) { return new Stretch().to(n); }
    static Stretch checked(int n) { return Objects.requireNonNull(upTo(n).from(n)); }
    static Stretch viaHolder(int n) { Stretch[] one = {new Stretch()}; one[0].high = n; return one[0]; }
  }
}
