package scratch;

import java.util.*;
import java.util.regex.*;

/** Twins for PoolingTest, named for the outcome: pooled or kept, and deferred or eager. */
public final class Scratch {
  static final Pattern WORD = Pattern.compile("[a-z]+");
  static Object last;
  static int count;

  public static Object pooledJoin(int n) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < n; i++) out.append(i).append(',');
    return out.toString();
  }

  public static Object keptJoin(int n) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < n; i++) out.append(i).append(',');
    return out;
  }

  public static Object pooledRecursion(int n) {
    StringBuilder out = new StringBuilder("(");
    for (int i = 0; i < n; i++) out.append(pooledRecursion(i));
    return out.append(')').toString();
  }

  public static Object pooledLazily(int n) {
    StringBuilder out = null;
    for (int i = 2; i < n; i++) {
      if (out == null) out = new StringBuilder();
      out.append(i);
    }
    return out == null ? "" : out.toString();
  }

  public static Object pooledThroughFailure(int n) {
    StringBuilder out = new StringBuilder();
    try {
      for (int i = 0; i < n; i++) out.append(12 / (3 - i));
      return out.toString();
    } finally {
      count++;
    }
  }

  public static Object pooledLent(int n) {
    List<Integer> all = new ArrayList<>();
    down(all, n);
    return Arrays.toString(all.toArray());
  }

  public static Object pooledFromFactory(int n) {
    List<Integer> all = newList();
    for (int i = 0; i < n; i++) all.add(i);
    return Arrays.toString(all.toArray());
  }

  static <T> List<T> newList() { return new ArrayList<>(); }

  public static Object keptLent(int n) {
    List<Integer> all = new ArrayList<>();
    downAndKeep(all, n);
    return all.toString();
  }

  public static Object keptByItsIterator(int n) {
    List<Integer> all = new ArrayList<>();
    down(all, n);
    last = all.iterator();
    return all.size();
  }

  static void down(List<Integer> all, int n) { if (n > 0) { all.add(n); down(all, n - 1); } }
  static void downAndKeep(List<Integer> all, int n) { if (n > 0) downAndKeep(all, n - 1); else last = all; }

  public static Object pooledQueue(int n) {
    Deque<Integer> pending = new ArrayDeque<>();
    int seen = 0;
    for (pending.add(n); !pending.isEmpty(); seen++) {
      for (int next = pending.remove(); next > 1; next /= 2) pending.add(next - 1);
    }
    return seen;
  }

  public static Object keptWhileIterated(int n) {
    Deque<Integer> all = new ArrayDeque<>();
    for (int i = 0; i < (n == 5 ? 99 : 14); i++) all.add(i);
    for (int seen : all) if (seen < n) all.add(99);
    return all.size();
  }

  public static Object keptForItsHash(int n) {
    byte[] buffer = new byte[64];
    count = buffer.hashCode();
    return buffer[n];
  }

  public static Object keptForItsText(int n) {
    byte[] buffer = new byte[64];
    return ("" + buffer).charAt(1);
  }

  public static Object keptForItsHashInACallee(int n) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < n; i++) out.append(i);
    hash(out, 1);
    return out.toString();
  }

  static void hash(Object object, int depth) { if (depth > 0) hash(object, depth - 1); else count = System.identityHashCode(object); }

  public static Object pooledBuffer(int n) {
    char[] buffer = new char[100 + n];
    buffer[n] = 'x';
    return new String(buffer, 0, 8);
  }

  public static Object pooledMatcher(int n) {
    return WORD.matcher("12 word").find(n);
  }

  public static Object pooledUnlessItMatches(int n) {
    Matcher words = WORD.matcher("12 ab");
    return words.find(n) ? words : "none";
  }

  public static Object keptBeforeItSearches(int n) {
    Matcher words = WORD.matcher("12");
    return n % 2 == 0 ? words.hitEnd() : words.find();
  }

  static int[] row() { return new int[40]; }
  static int[] countedRow() { count++; return new int[40]; }
  static int[] snapshot() { return count > 4 ? new int[40] : new int[30]; }

  public static Object deferredPure(int n) {
    int[] row = row();
    return n > 3 ? Arrays.toString(row) : "none";
  }

  public static Object eagerEffect(int n) {
    int[] row = countedRow();
    return n > 3 ? Arrays.toString(row) : count;
  }

  public static Object eagerRead(int n) {
    int[] before = snapshot();
    count = n;
    return n > 3 ? Arrays.toString(before) : "none";
  }

  public static Object deferredForEver(int n) {
    snapshot();
    return n;
  }
}
