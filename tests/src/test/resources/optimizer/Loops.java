package loops;

import java.util.*;
import java.util.function.*;

/** Twins for ListsTest, named for the outcome: indexed or iterated, and sized or unsized. */
public final class Loops {
  static List<Integer> shared = new ArrayList<>();
  static Consumer<Integer> listener = n -> shared.sort(null);
  static volatile boolean stopped;
  static int count;

  static final class Skipping extends ArrayList<Integer> {
    @Override public Iterator<Integer> iterator() { return subList(1, size()).iterator(); }
    @Override public int size() { count++; return super.size(); }
  }

  static final class Meddler {
    static { shared.sort(null); }
    static int one = 1;
  }

  record Box(int value) {}

  /** Of another class for some n, and null for one. */
  static List<Integer> some(int n) {
    List<Integer> all = n == 3 ? new LinkedList<>() : n == 4 ? new Skipping() : new ArrayList<>();
    while (all.size() < n) all.add(all.size());
    return shared = n < 0 ? null : all;
  }

  public static Object indexedSum(int n) {
    for (int each : some(n)) count += each;
    return count;
  }

  public static Object indexedWithText(int n) {
    StringBuilder out = new StringBuilder();
    for (int each : some(n)) out.append(each).append("," + n);
    return out;
  }

  public static Object indexedWhileItGrows(int n) {
    List<Integer> all = some(n);
    for (int each : all) if (each == 4) all.add(9);
    return all;
  }

  public static Object indexedWhileACalleeAdds(int n) {
    LOG.add(n);
    for (Integer each : LOG) if (each == 4) append(each);
    return LOG.size();
  }

  static void append(Integer one) { LOG.add(one); }
  private static final List<Integer> LOG = new ArrayList<>();

  public static Object indexedWhileItIsSet(int n) {
    List<Integer> all = some(n);
    for (int each : all) all.set(all.size() - 1, each + 1);
    return all;
  }

  public static Object indexedPastItsEnd(int n) {
    Iterator<Integer> rest = some(n).iterator();
    try {
      return rest.next() + rest.next();
    } catch (NoSuchElementException e) {
      return rest.hasNext();
    }
  }

  public static Object indexedThoughChangedAfterwards(int n) {
    List<Integer> all = some(n);
    for (Integer each : all) {
      if (each == 2) {
        all.remove(each);
        break;
      }
    }
    return all;
  }

  public static Object indexedBesideNewLists(int n) {
    Object last = null;
    for (int each : some(n)) last = each % 2 == 0 ? new ArrayList<>() : new Box(each);
    return last;
  }

  public static Object iteratedWhileSorted(int n) {
    List<Integer> all = some(n);
    for (int each : all) all.sort(null);
    return all;
  }

  public static Object iteratedWhileSwapped(int n) {
    for (int each : some(n)) rotate((ArrayList<Integer>) shared);
    return shared;
  }

  static void rotate(ArrayList<Integer> all) { all.add(all.remove(0)); }

  public static Object iteratedWithNothingAdded(int n) {
    List<Integer> all = some(n);
    for (int each : all) all.addAll(List.of());
    return all;
  }

  public static Object iteratedPastAListener(int n) {
    for (Integer each : some(n)) listener.accept(each);
    return n;
  }

  public static Object iteratedPastAnInitialiser(int n) {
    for (int each : some(n)) count += Meddler.one;
    return count;
  }

  public static Object iteratedPastAVolatileField(int n) {
    for (int each : some(n)) if (!stopped) count++;
    return count;
  }

  public static Object iteratedPastALock(int n) {
    for (int each : some(n)) tick();
    return count;
  }

  static synchronized void tick() { count++; }

  public static Object iteratedToRemove(int n) {
    for (Iterator<Integer> rest = some(n).iterator(); rest.hasNext(); ) if (rest.next() > 1) rest.remove();
    return shared;
  }

  public static Object sizedByANumber(int n) {
    List<Integer> all = new ArrayList<>();
    for (int i = 0; i < n; i++) all.add(i);
    return all;
  }

  public static Object sizedByAnArray(int n) {
    int[] source = n < 0 ? null : new int[n];
    List<Integer> all = new ArrayList<>();
    count++;
    for (int i = 0; i < source.length; i++) all.add(count);
    return all;
  }

  public static Object sizedByAList(int n) {
    List<Integer> all = new ArrayList<>();
    for (int each : some(n)) all.add(each + count);
    return all;
  }

  public static Object sizedByAHugeLoopThatFails(int n) {
    List<Integer> all = new ArrayList<>();
    for (int i = 0; i < Integer.MAX_VALUE - 9; i++) all.add(1 / (9 - i));
    return all;
  }

  public static Object unsizedFilter(int n) {
    List<Integer> all = new ArrayList<>();
    for (int i = 0; i < n; i++) if (i % 2 == 0) all.add(i);
    return all;
  }

  public static Object unsizedSearch(int n) {
    List<Integer> all = new ArrayList<>();
    for (int i = 0; i < n && i * i < 9; i++) all.add(i);
    return all;
  }

  public static Object unsizedNest(int n) {
    List<Integer> all = new ArrayList<>();
    for (int i = 0; i < n; i++) for (int k = 0; k < n; k++) all.add(k);
    return all;
  }
}
