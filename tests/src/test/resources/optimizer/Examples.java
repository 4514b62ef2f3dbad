package examples;

import java.lang.annotation.*;
import java.util.*;
import java.util.function.*;

/** Each example says what is left of it. Most come with a twin that must keep its allocation. */
public final class Examples {
  @Retention(RetentionPolicy.RUNTIME)
  public @interface Leaves {
    /** The allocating instructions that remain, those of exceptions aside. */
    int value();

    /** A pass that must have rewritten the method. */
    String by() default "";

    /** A pass that must not have. */
    String notBy() default "";

    int level() default 2;
  }

  record Point(int x, int y) {
    Point plus(Point other) { return new Point(x + other.x, y + other.y); }
  }

  public static class Amount {
    final long value;
    public Amount(long value) { this.value = value; }
    public Amount plus(Amount other) { return new Amount(value + other.value); }
  }

  static class Counter {
    int count;
    byte low;
    Counter(int count) { this.count = count; }
    int next() { return ++count; }
    synchronized int lockedNext() { return ++count; }
    Counter add(int more) { count += more; return this; }
  }

  static final class Doubler extends Counter {
    Doubler(int count) { super(count); }
    @Override int next() { return count *= 2; }
  }

  static final class Finalized {
    int value;
    @Override @SuppressWarnings("deprecation") protected void finalize() { kept = this; }
  }

  sealed interface Result permits Found, Missing {}
  record Found(String text, double score) implements Result {}
  record Missing(int depth) implements Result {}

  static final class Row {
    private final int[] cells;
    Row(int... cells) { this.cells = cells.clone(); }
    int[] cells() { return cells.clone(); }
  }

  static final Row ROW = new Row(1, 2, 3);

  enum Suit { CLUBS, HEARTS, SPADES }

  private static final int[] PRIMES = {2, 3, 5, 7};
  private static final int[] SCRATCH = {2, 3, 5, 7};
  static Object kept;
  static int[] published = new int[20];

  interface Scorer { int score(Point p); }
  static class Flat implements Scorer { public int score(Point p) { return p.x(); } }
  static class Keeping implements Scorer { public int score(Point p) { kept = p; return p.y(); } }
  private static Scorer flat = new Flat();
  private static Scorer keeping = new Keeping();

  static void check(boolean fine, String message) { if (!fine) throw new IllegalStateException(message); }

  // Guards, and allocation on demand

  @Leaves(value = 1, by = "sink") public static long likelyReceiver(int n) { return flat.score(new Point(n, 2)); }

  @Leaves(value = 1, notBy = "sink") public static long likelyReceiverThatKeeps(int n) { return keeping.score(new Point(n, 2)); }

  @Leaves(value = 1, by = "defer") public static long messageOfAFailure(int n) { check(n < 5, "large: " + n); return n; }

  @Leaves(value = 1, by = "defer") public static long messageOfANullCheck(int n) { return Objects.requireNonNull(n < 5 ? "a" : null, "none for " + n).length(); }

  @Leaves(value = 1, notBy = "defer") public static long messageOfEveryPath(int n) { String m = "n" + n; if (n > 2) kept = m; return m.length(); }

  @Leaves(value = 1, by = "defer") public static long mapOfOnePath(int n) { Map<Integer, Integer> m = new HashMap<>(); if (n > 2) kept = m; return n; }

  @Leaves(value = 1, notBy = "defer") public static long mapOfEveryTurn(int n) { Map<String, String> m = new HashMap<>(); long s = 0; for (int i = 0; i < n; i++) s += m.put("a", "b") == null ? 1 : 0; return s; }

  // Scalar replacement

  @Leaves(0) public static long record(int n) { return new Point(n, 2).plus(new Point(3, n)).x(); }

  @Leaves(1) public static long recordThatIsKept(int n) { Point p = new Point(n, 2); kept = p; return p.x(); }

  @Leaves(value = 0, level = 1) public static long atTheLowestLevel(int n) { return new Counter(n).next(); }

  @Leaves(value = 1, level = 0) public static long atNoLevel(int n) { return new Counter(n).next(); }

  @Leaves(0) public static long forwardedLoadsAndDeadStores(int n) { Counter c = new Counter(1); c.count = 2; c.count = n; c.low += 200; return c.count + c.low; }

  @Leaves(0) public static long chainedCalls(int n) { return new Counter(n).add(2).add(n).next(); }

  @Leaves(0) public static long mergeOfClasses(int n) { Counter c = n > 2 ? new Counter(n) : new Doubler(n); return c.next(); }

  @Leaves(0) public static long mergeWithNull(int n) { Point p = n > 2 ? new Point(n, 1) : null; return p.x; }

  @Leaves(0) public static long mergeWithShared(int n) { Object o = n > 2 ? new Point(n, 1) : kept; return o instanceof Point p ? p.x : -1; }

  @Leaves(2) public static long writeThroughAnAlias(int n) { Counter a = new Counter(1); Counter b = n > 2 ? a : new Counter(2); b.count = 9; return a.count; }

  @Leaves(2) public static long identityOfAnAlias(int n) { Point a = new Point(1, n); Point b = n > 2 ? a : new Point(1, n); return a == b ? 1 : 0; }

  @Leaves(0) public static long identityOfStrangers(int n) { Point a = new Point(1, n); return a == kept ? 1 : 0; }

  @Leaves(1) public static long identityHash(int n) { Counter c = new Counter(n); return c.hashCode() == System.identityHashCode(c) ? 1 : 0; }

  @Leaves(1) public static long finalizer(int n) { Finalized f = new Finalized(); f.value = n; return f.value; }

  @Leaves(0) public static long twoTurnsAlive(int n) {
    Point older = new Point(0, 1);
    Point newer = new Point(1, 1);
    for (int i = 0; i < n; i++) { Point next = older.plus(newer); older = newer; newer = next; }
    return newer.x * 100L + older.y;
  }

  @Leaves(0) public static long accumulatorOfAnOpenClass(int n) {
    Amount total = new Amount(1);
    for (int i = 0; i < n; i++) { total = total.plus(total).plus(new Amount(i)); if (total.value > 20) total = new Amount(0); }
    return total.value;
  }

  @Leaves(0) public static long seenByAHandler(int n) {
    Counter c = new Counter(0);
    try { c.count = 1; c.count = 12 / n; c.count += 12 / (n - 1); } catch (ArithmeticException e) { return -c.count; }
    return c.count;
  }

  // Arrays

  private static int sum(int... values) { int sum = 0; for (int value : values) sum += value; return sum; }

  @Leaves(0) public static long varargs(int n) { return sum(n, 2, 3 * n, 4); }

  @Leaves(0) public static long indexWithinBounds(int n) { int[] pair = {n, 7}; return pair[n & 1]; }

  /** What remains is made only to throw. */
  @Leaves(value = 1, by = "scalar") public static long boundsCheck(int n) { int[] pair = {n, 7}; return pair[n]; }

  @Leaves(1) public static long storeCheck(int n) { Object[] texts = new String[1]; texts[0] = n > 2 ? "text" : kept == null ? Suit.CLUBS : Suit.HEARTS; return texts.length; }

  @Leaves(1) public static long negativeLength(int n) { return new int[n].length; }

  // Lambdas

  private static void repeat(int times, IntConsumer action) { for (int i = 0; i < times; i++) action.accept(i); }

  @Leaves(0) public static long closure(int n) { int[] sum = {0}; repeat(n, i -> sum[0] += i * n); return sum[0]; }

  @Leaves(0) public static long boundReference(int n) { IntSupplier next = new Counter(n)::next; return next.getAsInt() + next.getAsInt(); }

  @Leaves(2) public static long closureThatIsKept(int n) { int[] sum = {n}; IntSupplier get = () -> sum[0]; kept = get; sum[0]++; return get.getAsInt(); }

  // The JDK's small objects

  @Leaves(0) public static long boxedSum(int n) { Long sum = 1000L; for (int i = 0; i < n; i++) sum += i; return sum; }

  @Leaves(0) public static long boxesOfThreeWidths(int n) {
    Number number;
    if (n > 4) number = Integer.valueOf(n * 1000); else if (n > 2) number = Long.valueOf(n * 5_000_000_000L); else number = Double.valueOf(n / 3.0);
    return number.intValue();
  }

  @Leaves(2) public static long boxIdentity(int n) { Integer a = n; Integer b = n; return a == b ? 1 : 0; }

  @Leaves(0) public static long hash(int n) { return Objects.hash(n, "text", n * 0.5, null); }

  @Leaves(0) public static long optional(int n) { return Optional.of(n).filter(v -> v > 2).map(v -> v * n).orElse(n); }

  @Leaves(0) public static long listOf(int n) { long sum = 0; for (int value : List.of(n, 1000, n * 2)) sum = sum * 7 + value; return sum; }

  @Leaves(0) public static long shortList(int n) { List<String> list = new ArrayList<>(); list.add("a"); if (n > 2) list.add("bc"); return list.size() + list.get(0).length(); }

  @Leaves(0) public static long listFilledByALoop(int n) { List<Long> list = new ArrayList<>(); for (int i = 0; i < 3; i++) list.add(1000L * n + i); long sum = 0; for (long value : list) sum = sum * 7 + value; return sum; }

  @Leaves(0) public static long mapEntry(int n) { Map.Entry<Integer, String> entry = Map.entry(n, n > 4 ? null : "text"); return entry.getKey() + entry.getValue().length(); }

  @Leaves(1) public static long longList(int n) { List<String> list = new ArrayList<>(); for (int i = 0; i < 3 * n; i++) list.add("a"); return list.size(); }

  // Variants

  private static long walk(Point step, int depth) { return depth <= 0 ? step.x : step.y + 3 * walk(step, depth - 1); }

  private static void spin(Counter counter, int depth) { counter.count++; if (depth > 0) spin(counter, depth - 1); }

  private static Result search(int n) {
    if (n <= 0) return new Missing(n);
    Result below = search(n - 1);
    return below instanceof Missing missing && missing.depth() < 3 ? new Missing(missing.depth() + 1) : new Found("n", n / 2.0);
  }

  @Leaves(0) public static long fieldsToARecursion(int n) { return walk(new Point(n, 2), n); }

  @Leaves(1) public static long recursionThatWrites(int n) { Counter c = new Counter(0); spin(c, n); return c.count; }

  /** The two arrays that carry every result of the loop. */
  @Leaves(value = 2, by = "reuse") public static long taggedResults(int n) {
    long sum = 0;
    for (int i = 0; i < n; i++) sum += search(i) instanceof Found found ? found.text().length() + (long) found.score() : -1;
    return sum;
  }

  // Sinking

  @Leaves(value = 1, by = "sink") public static long sunk(int n) { Point p = new Point(n, 2); if (n == 3) kept = p; return p.x; }

  @Leaves(value = 1, by = "sink") public static long sunkAndMadeOnce(int n) {
    Counter c = new Counter(n);
    long same = 0;
    for (int i = 0; i < n; i++) if (i > 1) { same += kept == c ? 1 : 0; kept = c; ((Counter) kept).count++; }
    return same * 100 + c.count;
  }

  @Leaves(value = 1, by = "sink") public static long sunkOutOfALoop(int n) { Point p = null; for (int i = 0; i < n; i++) p = new Point(i, n); kept = p; return p.x; }

  @Leaves(value = 1, notBy = "sink") public static long lockedAndRarelyKept(int n) { Counter c = new Counter(n); synchronized (c) { if (n == 3) return Thread.holdsLock(c) ? 1 : 0; } return c.count; }

  @Leaves(value = 1, notBy = "sink") public static long publishedByAFence(int n) { Counter c = new Counter(n); java.lang.invoke.VarHandle.releaseFence(); if (n == 3) kept = c; return c.count; }

  // Locks

  @Leaves(0) public static long lockOfAScalar(int n) { Counter c = new Counter(n); synchronized (c) { return c.lockedNext(); } }

  @Leaves(value = 1, by = "lock") public static long lockOfALocal(int n) { int[] slots = new int[20 + n]; synchronized (slots) { slots[3] = 12 / n; } return slots[3]; }

  @Leaves(value = 1, notBy = "lock") public static long lockThatIsNotified(int n) { int[] slots = new int[20 + n]; synchronized (slots) { slots.notify(); } return slots[3]; }

  @Leaves(value = 1, notBy = "lock") public static long lockOfLocalOrShared(int n) { Object lock = n > 2 ? new Object() : int[].class; synchronized (lock) { return Thread.holdsLock(int[].class) ? 1 : 0; } }

  // Reuse

  @Leaves(value = 1, by = "reuse") public static long scratch(int n) { long sum = 0; for (int i = 0; i < n; i++) { int[] a = new int[20 + i / 2]; a[i] += 5; sum = sum * 3 + sum(a) + a.length; } return sum; }

  @Leaves(value = 1, notBy = "reuse") public static long scratchOfTheLastTurn(int n) { long sum = 0; int[] last = published; for (int i = 0; i < n; i++) { int[] a = new int[20]; a[0] = i + 1; sum = sum * 3 + last[0]; last = a; } return sum; }

  @Leaves(value = 1, by = "reuse") public static long scratchObject(int n) { long sum = 0; for (int i = 0; i < n; i++) { Counter c = new Counter(i); c.low++; spin(c, 2); sum = sum * 3 + c.count + c.low; } return sum; }

  // Copies

  @Leaves(value = 0, by = "view") public static long values(int n) { return Suit.values()[n].ordinal(); }

  @Leaves(value = 0, by = "view") public static long valuesOfTheJdk(int n) { return Thread.State.values()[n].ordinal(); }

  @Leaves(value = 0, notBy = "view") public static long valuesThatAreWritten(int n) { Suit[] suits = Suit.values(); suits[0] = Suit.SPADES; return Suit.valueOf("CLUBS").ordinal() + suits[0].ordinal(); }

  @Leaves(value = 0, by = "view") public static long copyOfAConstant(int n) { int[] primes = PRIMES.clone(); kept = String.valueOf(n); return sum(primes); }

  @Leaves(1) public static long copyOfWhatChanges(int n) { int[] before = SCRATCH.clone(); SCRATCH[0] += n; return before[0]; }

  @Leaves(value = 0, by = "view") public static long copyThatIsOnlyRead(int n) { int[] copy = published.clone(); return copy[n]; }

  @Leaves(1) public static long snapshotOfASharedArray(int n) { int[] copy = published.clone(); return copy[n] - copy[n]; }

  @Leaves(value = 1, by = "view") public static long copyOfALocalArray(int n) { int[] a = new int[20]; a[n] = 1; int[] copy = a.clone(); return sum(copy) + sum(a); }

  @Leaves(value = 0, by = "view") public static long defensiveGetter(int n) { return n + sum(ROW.cells()); }

  @Leaves(value = 1, by = "view", notBy = "move") public static long copyOfAView(int n) { int[] copy = PRIMES.clone().clone(); copy[0] += n; return sum(copy); }

  @Leaves(value = 1, by = "move") public static long copyOfADeadArray(int n) { int[] a = new int[20]; a[n] = 1; published = a.clone(); return published[2]; }

  @Leaves(2) public static long copyOfALiveArray(int n) { int[] a = new int[20]; published = a.clone(); a[2] = n; return published[2]; }

  @Leaves(value = 1, by = "move", notBy = "reuse") public static long movedEachTurn(int n) { long sum = 0; for (int i = 0; i < n; i++) { int[] a = new int[20]; a[0] = i + 1; sum = sum * 3 + published[0]; published = a.clone(); } return sum; }

  // Getters

  @Leaves(0) public static long fieldBehindAGetter(int n) { Vector v = new Vector(n); for (int i = 0; i < n; i++) v = v.plus(Vector.UNIT); return v.x(); }

  @Leaves(value = 1, notBy = "scalar") public static long fieldBehindAGetterThatDoesMore(int n) { return new Vector(n).height(Vector.UNIT); }

  // Strings

  @Leaves(value = 1, by = "concat") public static String builder(int n) { return new StringBuilder("a\1").append(n).append(n > 2 ? null : "b").append(n / 2.0).append('c').toString(); }

  @Leaves(value = 1, notBy = "concat") public static String builderOfSomePaths(int n) { StringBuilder text = new StringBuilder("a"); if (n > 2) text.append(n); return text.toString(); }

  @Leaves(value = 1, notBy = "concat") public static String builderOfALoop(int n) { StringBuilder text = new StringBuilder(); do text.append(n); while (--n > 0); return text.toString(); }

  @Leaves(value = 1, notBy = "concat") public static String builderThatIsReadTwice(int n) { StringBuilder text = new StringBuilder("a"); kept = text.toString(); return text.append(n).toString(); }

  @Leaves(value = 1, by = "concat") public static String builderOfNull(int n) { return new StringBuilder(n > 2 ? null : "a").append(12 / (n - 3)).toString(); }

  @Leaves(value = 2, by = "concat") public static String builderOfWhatChanges(int n) { BitSet bits = new BitSet(); StringBuilder text = new StringBuilder().append(bits); bits.set(n); return text.append(bits).toString(); }

  @Leaves(value = 1, notBy = "concat") public static String builderThatSurvivesAThrow(int n) { StringBuilder text = new StringBuilder("a"); try { text.append(Moody.at(n % 3)); } catch (IllegalStateException e) { kept = e; } return text.toString(); }

  @Leaves(value = 1, by = "concat") public static boolean builderOfABoolean(int n) { return new StringBuilder().append(n > 2).toString() == "true"; }

  @Leaves(value = 0, by = "append") public static String joinedThenAppended(int n) { return fresh().append("a" + n + ':' + 2L * n).append(String.valueOf(n)).toString(); }

  @Leaves(value = 1, notBy = "append") public static String joinedThenAppendedAndKept(int n) { String text = "a" + n; kept = text; return fresh().append(text).toString(); }

  @Leaves(value = 0, by = "append") public static String joinedThenPassedOn(int n) { return write(fresh(), "a" + n).toString(); }

  @Leaves(value = 0, by = "append") public static String returnedThenAppended(int n) { return fresh().append(label(n)).toString(); }

  @Leaves(value = 0, by = "append") public static String builderAppended(int n) { StringBuilder inner = n == 3 ? null : fresh().append(n); StringBuilder outer = n == 2 ? inner : fresh(); return outer.append(inner.toString()).toString(); }

  @Leaves(value = 0, notBy = "append") public static String builderChangedThenAppended(int n) { StringBuilder inner = fresh(); String before = inner.toString(); inner.append(n); return inner.append(before).toString(); }

  @Leaves(value = 1, by = "format") public static String format(int n) { return String.format("%s is 9%%%n%s", n * 1000, n > 2 ? null : "a"); }

  @Leaves(value = 2, notBy = "format") public static String formatWithAWidth(int n) { return String.format("%3d", n); }

  @Leaves(value = 2, notBy = "format") public static String formatThatLacksAnArgument(int n) { return String.format("%s%s", n); }

  @Leaves(value = 2, by = "format") public static String formatOfAnyObject(int n) { return "<%s>".formatted(Moody.at(n)); }

  static final class Unreadable {
    static final Object ONE = new Unreadable();
    @SuppressWarnings("unchecked") static <E extends Throwable> String sneak(Throwable thrown) throws E { throw (E) thrown; }
    @Override public String toString() { return Unreadable.<RuntimeException>sneak(new java.io.IOException()); }
  }

  @Leaves(value = 2, by = "format") public static String formatSwallowsAnIoException(int n) { try { return String.format("<%s>", n > 2 ? Unreadable.ONE : Moody.at(n)); } catch (IllegalStateException e) { return "moody"; } }

  @Leaves(value = 3, by = "format") public static String formatInALocale(int n) { Locale before = useLocale(Locale.forLanguageTag(n > 2 ? "th-u-nu-thai" : "en")); String text = String.format("%d", n); useLocale(before); return text; }

  @Leaves(value = 0, by = "pattern") public static String pattern(int n) { String text = n == 3 ? null : "a1b22".repeat(n); return text.replaceAll("(\\d)+", n == 4 ? "$2" : "<$1>"); }

  @Leaves(value = 0, notBy = "pattern") public static boolean patternThatVaries(int n) { return "aa".matches("a".repeat(n)); }

  @Leaves(value = 0, by = "pattern") public static boolean patternThatIsMalformed(int n) { return (n == 3 ? null : "a").matches("a("); }

  @Leaves(value = 0, by = "pattern") public static String patternOfPlainText(int n) { return "a]]]>".repeat(n).replaceAll("]]>", "-"); }

  @Leaves(value = 0, by = "pattern") public static String patternThatSplits(int n) { return Arrays.toString("a, b,c,,".split(", *", n)); }

  @Leaves(value = 0, notBy = "pattern") public static String separatorThatSplits(int n) { return Arrays.toString("a.b..".split("\\.", n)); }

  @Leaves(value = 0, by = "append") public static String appendsAChoice(int n) { String name = n == 3 ? null : "a".repeat(n); return LINE.delete(0, 99).append(n > 4 ? name : name + ":").toString(); }

  @Leaves(value = 1, notBy = "append") public static String keepsAChoice(int n) { String name = "a".repeat(n); String text = n > 4 ? name : name + ":"; kept = text; return LINE.delete(0, 99).append(text).toString(); }

  @Leaves(value = 1, by = "sink") public static int sinksPastItsChecks(int n) { Range range = new Range(1, n, n == 4 ? null : "r"); if (n == 3) kept = range; return range.high(); }

  @Leaves(value = 1, notBy = "sink") public static int checkedFieldThatChanges(int n) { Level level = new Level(n); level.value -= 9; if (n == 3) kept = level; return level.value; }

  @Leaves(value = 1, notBy = "sink") public static int checkThatCanBeAvoided(int n) { Named named = new Named(); if (n == 3) kept = named; return named.name == null ? n : 0; }

  @Leaves(value = 1, by = "sink") public static int sinksWithItsFence(int n) { Fenced fenced = new Fenced(n); if (n == 3) kept = fenced; return fenced.value; }

  @Leaves(value = 1, notBy = "sink") public static int fenceOfItsMaker(int n) { Counter counter = new Counter(n); java.lang.invoke.VarHandle.releaseFence(); if (n == 3) kept = counter; return counter.count; }

  @Leaves(value = 0, by = "scalar") public static int readsOneFieldOfAResult(int n) { int sum = 0; for (int i = 0; i < 2; i++) sum += scatter(n + i).y(); return sum; }

  @Leaves(value = 0, by = "scalar") public static int readsTwoFieldsOfAResult(int n) { int sum = 0; for (int i = 0; i < 2; i++) { Point point = scatter(n + i); sum += point.x() + point.y(); } return sum; }

  @Leaves(value = 0, by = "scalar") public static int resultThatMayBeOld(int n) { int sum = 0; for (int i = 0; i < 2; i++) sum += scatterOrKeep(n + i).y(); return sum; }

  @Leaves(value = 0, by = "view", level = 1)
  public static int charactersThatAreRead(int n) {
    char[] letters = "abcd".toCharArray();
    return letters[n] + letters.length;
  }

  @Leaves(value = 0, notBy = "view")
  public static int charactersThatAreWritten(int n) {
    char[] letters = "abcd".toCharArray();
    letters[0]++;
    return letters[n];
  }

  @Leaves(value = 0, by = "scalar") public static long guessesTheReceiver(int n) { return AMOUNTS.get(n + 1).plus(AMOUNTS.get(0)).value; }

  record Range(int low, int high, String name) {
    Range { Objects.requireNonNull(name); if (high - low < 0) throw new IllegalArgumentException("upside down"); }
  }

  static final class Level {
    int value;
    Level(int value) { if (value < 0) throw new IllegalArgumentException(); this.value = value; }
  }

  static final class Named {
    final String name;
    Named(String name) { this.name = Objects.requireNonNull(name); }
    Named() { name = null; }
  }

  static final class Fenced {
    int value;
    Fenced(int value) { this.value = value; java.lang.invoke.VarHandle.releaseFence(); }
  }

  static final List<Amount> AMOUNTS = Arrays.asList(new Amount(1), null, new Amount(2) { @Override public Amount plus(Amount other) { return this; } }, new Amount(3));

  static final StringBuilder LINE = new StringBuilder();

  /** Too large to inline. */
  static Point scatter(int n) { int first = 12 / n; n = n * 31 + (n >> 1) ^ 0x5bd1e01; n = n * 31 + (n >> 2) ^ 0x5bd1e02; n = n * 31 + (n >> 3) ^ 0x5bd1e03; n = n * 31 + (n >> 4) ^ 0x5bd1e04; n = n * 31 + (n >> 5) ^ 0x5bd1e05; n = n * 31 + (n >> 6) ^ 0x5bd1e06; n = n * 31 + (n >> 7) ^ 0x5bd1e07; n = n * 31 + (n >> 8) ^ 0x5bd1e08; n = n * 31 + (n >> 9) ^ 0x5bd1e09; n = n * 31 + (n >> 10) ^ 0x5bd1e10; n = n * 31 + (n >> 11) ^ 0x5bd1e11; n = n * 31 + (n >> 12) ^ 0x5bd1e12; n = n * 31 + (n >> 13) ^ 0x5bd1e13; n = n * 31 + (n >> 14) ^ 0x5bd1e14; n = n * 31 + (n >> 15) ^ 0x5bd1e15; n = n * 31 + (n >> 16) ^ 0x5bd1e16; n = n * 31 + (n >> 17) ^ 0x5bd1e17; n = n * 31 + (n >> 18) ^ 0x5bd1e18; return new Point(first, n); }

  static Point scatterOrKeep(int n) { if (kept instanceof Point old) return old; n = n * 31 + (n >> 1) ^ 0x5bd1e01; n = n * 31 + (n >> 2) ^ 0x5bd1e02; n = n * 31 + (n >> 3) ^ 0x5bd1e03; n = n * 31 + (n >> 4) ^ 0x5bd1e04; n = n * 31 + (n >> 5) ^ 0x5bd1e05; n = n * 31 + (n >> 6) ^ 0x5bd1e06; n = n * 31 + (n >> 7) ^ 0x5bd1e07; n = n * 31 + (n >> 8) ^ 0x5bd1e08; n = n * 31 + (n >> 9) ^ 0x5bd1e09; n = n * 31 + (n >> 10) ^ 0x5bd1e10; n = n * 31 + (n >> 11) ^ 0x5bd1e11; n = n * 31 + (n >> 12) ^ 0x5bd1e12; n = n * 31 + (n >> 13) ^ 0x5bd1e13; n = n * 31 + (n >> 14) ^ 0x5bd1e14; n = n * 31 + (n >> 15) ^ 0x5bd1e15; n = n * 31 + (n >> 16) ^ 0x5bd1e16; n = n * 31 + (n >> 17) ^ 0x5bd1e17; n = n * 31 + (n >> 18) ^ 0x5bd1e18; return new Point(1, n); }

  /** Its text is null, or fails, or is its own business. */
  record Moody(int mood) {
    static final Formattable FORMATTABLE = (formatter, flags, width, precision) -> formatter.format("own");
    static final Object[] ALL = {new Moody(0), new Moody(1), new Moody(2), FORMATTABLE, null};
    static Object at(int n) { return ALL[n]; }
    @Override public String toString() { if (mood == 1) throw new IllegalStateException("no"); return mood == 0 ? null : "fine"; }
  }

  static StringBuilder fresh() { StringBuilder text = new StringBuilder(">"); kept = text; return text; }

  static StringBuilder write(StringBuilder out, String text) { return out.append(text); }

  static String label(int n) { return "#" + n; }

  static Locale useLocale(Locale locale) { Locale before = Locale.getDefault(Locale.Category.FORMAT); Locale.setDefault(Locale.Category.FORMAT, locale); return before; }
}

/** It is outside the nest of the examples, so its fields are out of their reach. */
final class Vector {
  static final Vector UNIT = new Vector(1);
  private final int x;
  private int y;
  Vector(int x) { this.x = x; }
  int x() { return x; }
  int y() { return y++; }
  Vector plus(Vector other) { return new Vector(x + other.x); }
  int height(Vector other) { return x + other.y; }
}
