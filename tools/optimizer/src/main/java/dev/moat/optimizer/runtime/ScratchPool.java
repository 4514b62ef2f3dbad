package dev.moat.optimizer.runtime;

import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The dead scratch objects of a thread, which it takes again in place of new ones.
 *
 * <p>Taking an object empties its slot, so recursion never shares one, and one that is not given
 * back is plain garbage. The slots are held weakly: the pool keeps nothing alive, neither memory
 * nor a class loader, and starts again after a collection.
 */
public final class ScratchPool {
  /** The slots of one class, for objects that are in use at the same time. */
  private static final int DEPTH = 4;

  private static final int BUILDERS = 0;
  private static final int LISTS = BUILDERS + DEPTH;
  private static final int DEQUES = LISTS + DEPTH;
  private static final int ARRAYS = DEQUES + DEPTH;
  private static final int ARRAY_SLOTS = 7;
  private static final int MATCHERS = ARRAYS + ARRAY_SLOTS;

  /** A pattern's matcher is in the slot of its hash, or in the next. */
  private static final int MATCHER_HASHES = 31;

  /** A shorter array is made as quickly as it is taken. */
  public static final int MIN_LENGTH = 16;

  /** A larger object is dropped, so that a small use never holds on to a huge one. */
  private static final int MAX_SIZE = 1 << 18;

  /**
   * Set on first use, since a static initialiser that ran out of stack would break the class for
   * good. Threads that race for it lose at most their dead objects.
   */
  private static @Nullable ThreadLocal<WeakReference<@Nullable Object[]>> threads;

  private ScratchPool() {}

  public static StringBuilder builder() {
    Object dead = take(BUILDERS);
    return dead == null ? new StringBuilder() : (StringBuilder) dead;
  }

  public static StringBuilder builder(int capacity) {
    Object dead = capacity < 0 ? null : take(BUILDERS);
    if (dead == null) {
      return new StringBuilder(capacity);
    }
    ((StringBuilder) dead).ensureCapacity(capacity);
    return (StringBuilder) dead;
  }

  public static void giveBuilder(@Nullable StringBuilder dead) {
    if (dead != null && dead.capacity() <= MAX_SIZE) {
      dead.setLength(0);
      put(BUILDERS, dead);
    }
  }

  @SuppressWarnings("NonApiType") // It stands for the constructor.
  public static ArrayList<?> list() {
    Object dead = take(LISTS);
    return dead == null ? new ArrayList<>() : (ArrayList<?>) dead;
  }

  @SuppressWarnings("NonApiType")
  public static ArrayList<?> list(int capacity) {
    Object dead = capacity < 0 ? null : take(LISTS);
    if (dead == null) {
      return new ArrayList<>(capacity);
    }
    ((ArrayList<?>) dead).ensureCapacity(capacity);
    return (ArrayList<?>) dead;
  }

  @SuppressWarnings("NonApiType")
  public static void giveList(@Nullable ArrayList<?> dead) {
    if (dead != null && dead.size() <= MAX_SIZE) {
      dead.clear();
      put(LISTS, dead);
    }
  }

  public static ArrayDeque<?> deque() {
    Object dead = take(DEQUES);
    return dead == null ? new ArrayDeque<>() : (ArrayDeque<?>) dead;
  }

  public static void giveDeque(@Nullable ArrayDeque<?> dead) {
    if (dead != null && dead.size() <= MAX_SIZE) {
      dead.clear();
      put(DEQUES, dead);
    }
  }

  public static byte[] bytes(int length) {
    if (swapArray(length, null) instanceof byte[] dead && dead.length == length) {
      Arrays.fill(dead, (byte) 0);
      return dead;
    }
    return new byte[length];
  }

  public static char[] chars(int length) {
    if (swapArray(length, null) instanceof char[] dead && dead.length == length) {
      Arrays.fill(dead, (char) 0);
      return dead;
    }
    return new char[length];
  }

  public static int[] ints(int length) {
    if (swapArray(length, null) instanceof int[] dead && dead.length == length) {
      Arrays.fill(dead, 0);
      return dead;
    }
    return new int[length];
  }

  public static long[] longs(int length) {
    if (swapArray(length, null) instanceof long[] dead && dead.length == length) {
      Arrays.fill(dead, 0);
      return dead;
    }
    return new long[length];
  }

  public static double[] doubles(int length) {
    if (swapArray(length, null) instanceof double[] dead && dead.length == length) {
      Arrays.fill(dead, 0);
      return dead;
    }
    return new double[length];
  }

  public static void giveArray(@Nullable Object dead) {
    if (dead != null) {
      swapArray(Array.getLength(dead), dead);
    }
  }

  /** Until its first search, it may still answer {@code hitEnd} for its last input. */
  public static Matcher matcher(Pattern pattern, CharSequence input) {
    @Nullable Object[] slots = slots();
    int first = slotOf(pattern);
    for (int i = first; i <= first + 1; i++) {
      if (slots[i] instanceof Matcher dead && dead.pattern().equals(pattern)) {
        slots[i] = null;
        return dead.reset(input);
      }
    }
    return pattern.matcher(input);
  }

  public static void giveMatcher(Matcher dead) {
    @Nullable Object[] slots = slots();
    int first = slotOf(dead.pattern());
    slots[slots[first] == null ? first : first + 1] =
        dead.useAnchoringBounds(true).useTransparentBounds(false);
  }

  /** Not by identity hash: taking one changes those that the program gets afterwards. */
  private static int slotOf(Pattern pattern) {
    return MATCHERS + (pattern.pattern().hashCode() >>> 1) % MATCHER_HASHES;
  }

  private static @Nullable Object swapArray(int length, @Nullable Object array) {
    if (length < MIN_LENGTH || length > MAX_SIZE) {
      return null;
    }
    @Nullable Object[] slots = slots();
    int slot = ARRAYS + length % ARRAY_SLOTS;
    Object old = slots[slot];
    slots[slot] = array;
    return old;
  }

  private static @Nullable Object take(int first) {
    @Nullable Object[] slots = slots();
    for (int i = first; i < first + DEPTH; i++) {
      Object dead = slots[i];
      if (dead != null) {
        slots[i] = null;
        return dead;
      }
    }
    return null;
  }

  private static void put(int first, Object dead) {
    @Nullable Object[] slots = slots();
    int slot = first;
    while (slot < first + DEPTH - 1 && slots[slot] != null) {
      slot++;
    }
    slots[slot] = dead;
  }

  private static @Nullable Object[] slots() {
    ThreadLocal<WeakReference<@Nullable Object[]>> local = threads;
    if (local == null) {
      local = new ThreadLocal<>();
      threads = local;
    }
    WeakReference<@Nullable Object[]> held = local.get();
    @Nullable Object[] slots = held == null ? null : held.get();
    if (slots == null) {
      slots = new Object[MATCHERS + MATCHER_HASHES + 1];
      local.set(new WeakReference<>(slots));
    }
    return slots;
  }
}
