package steady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Each public method looks like growth or first use, and allocates on every call. */
public final class Always {
  static final class Holder {
    long[] cache;

    long[] cached() {
      if (cache == null) {
        cache = new long[1];
      }
      return cache;
    }
  }

  static final class Node {
    Node next;

    void append() {
      if (next == null) {
        next = new Node();
      } else {
        next.append();
      }
    }
  }

  static final class Log {
    static boolean isDebugEnabled() {
      return true;
    }

    static void debug(int i) {
      sink = new long[1];
    }
  }

  private static final long[] EMPTY = {};
  private static final Logger LOG = Logger.getLogger("steady");
  private static final RuntimeException FAILURE = new IllegalStateException();
  private static final ThreadLocal<long[]> REMOVED = ThreadLocal.withInitial(() -> new long[1]);
  private static final ThreadLocal<long[]> CLEARED = new ThreadLocal<>();
  static Object sink;

  private final Holder kept = new Holder();
  private final Holder other = new Holder();
  private final Node head = new Node();
  private final Object[] slots = new Object[1024];
  private final Map<String, String> map = new HashMap<>();
  private final Map<String, String> concurrent = new ConcurrentHashMap<>();
  private final Map<String, String> sorted = new TreeMap<>();
  private final Map<Integer, String> boxed = new HashMap<>();
  private final Queue<String> linked = new LinkedList<>();
  private final Queue<String> lockFree = new ConcurrentLinkedQueue<>();
  private final List<String> copying = new CopyOnWriteArrayList<>();
  private final List<String> stepping = new Vector<>(1, 1);
  private final ArrayList<String> list = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private final AtomicReference<long[]> atomic = new AtomicReference<>();
  private final AtomicInteger ticket = new AtomicInteger();
  private final CountDownLatch never = new CountDownLatch(1);
  private Node tail = head;
  private long[] resetBefore;
  private long[] resetAfter;
  private long[] resetInCallee;
  private long[] ping;
  private long[] pong;
  private long[] staysNull;
  private long[] neverKept;
  private long[] keyed;
  private long[] failing;
  private long[] besides;
  private long[] placeholder = EMPTY;
  private long[] dropped = EMPTY;
  private long[] items = new long[1];
  private long[] spare = new long[1];
  private long[] empty = {};
  private long[] emptyWhenFull = {};
  private long[] single = new long[1];
  private long[] untracked = {};
  private long[] forgiven = {};
  private long[] three = new long[3];
  private long[] either = new long[EMPTY.length == 0 ? 0 : 8];
  private long[] cutBack = {};
  private long[] tooFew = new long[1];
  private int none;
  private boolean dirty = true;
  private int key = -1;
  private int size;
  private int capacity = 1;

  public long resetsBefore(int i) {
    resetBefore = null;
    if (resetBefore == null) {
      resetBefore = new long[1];
    }
    return 0;
  }

  public long resetsInFinally(int i) {
    try {
      if (resetAfter == null) {
        resetAfter = new long[1];
      }
      return resetAfter[0];
    } finally {
      resetAfter = null;
    }
  }

  public long resetsThroughASetter(int i) {
    if (resetInCallee == null) {
      set(new long[1]);
    }
    set(null);
    return 0;
  }

  private void set(long[] value) {
    resetInCallee = value;
  }

  public long resetsTheCacheOfAKeptObject(int i) {
    kept.cache = null;
    return kept.cached()[0];
  }

  public long resetsEachOther(int i) {
    if (ping == null) {
      ping = new long[1];
      pong = null;
    }
    if (pong == null) {
      pong = new long[1];
      ping = null;
    }
    return 0;
  }

  public long resetsAFlag(int i) {
    if (dirty) {
      sink = new long[1];
      dirty = false;
    }
    dirty = true;
    return 0;
  }

  public long resetsToAPlaceholder(int i) {
    if (placeholder == EMPTY) {
      placeholder = new long[1];
    }
    placeholder = EMPTY;
    return 0;
  }

  public long resetsThroughAHandle(int i) {
    if (atomic.get() == null) {
      atomic.set(new long[1]);
    }
    return atomic.getAndSet(null)[0];
  }

  public long removesAThreadLocal(int i) {
    REMOVED.remove();
    return REMOVED.get()[0];
  }

  public long clearsAThreadLocal(int i) {
    if (CLEARED.get() == null) {
      CLEARED.set(new long[1]);
    }
    CLEARED.set(null);
    return 0;
  }

  public long cachesNull(int i) {
    if (staysNull == null) {
      staysNull = lookUp(i);
    }
    return 0;
  }

  private static long[] lookUp(int i) {
    long[] found = new long[1];
    return i < 0 ? found : null;
  }

  public long seldomKeeps(int i) {
    if (neverKept == null) {
      long[] made = new long[1];
      if (i < 0) {
        neverKept = made;
      }
    }
    return 0;
  }

  public long failsToFill(int i) {
    try {
      fill();
    } catch (IllegalStateException e) {
      return 1;
    }
    return 0;
  }

  private void fill() {
    if (failing == null) {
      long[] made = new long[1];
      fail(made.length);
      failing = made;
    }
  }

  private static void fail(int length) {
    if (length > 0) {
      throw FAILURE;
    }
  }

  public long cachesOneKey(int i) {
    if (keyed == null || key != i) {
      keyed = new long[1];
      key = i;
    }
    return 0;
  }

  public long fillsAnotherObject(int i) {
    if (kept.cache == null) {
      other.cache = new long[1];
    }
    return 0;
  }

  public long allocatesBesideAFirstUse(int i) {
    sink = new long[1];
    if (besides == null) {
      besides = new long[1];
    }
    return 0;
  }

  public long cachesOnAFreshObject(int i) {
    return new Holder().cached()[0];
  }

  public long linksAtTheTail(int i) {
    if (tail.next == null) {
      tail.next = new Node();
    }
    tail = tail.next;
    return 0;
  }

  public long linksByRecursion(int i) {
    head.append();
    return 0;
  }

  public long fillsTheNextSlot(int i) {
    if (slots[i] == null) {
      slots[i] = new Object();
    }
    return 0;
  }

  public long copiesOnWrite(int i) {
    items = Arrays.copyOf(items, items.length + 1);
    return 0;
  }

  public long growsByOne(int i) {
    if (size == items.length) {
      items = Arrays.copyOf(items, size + 1);
    }
    return items[size++];
  }

  public long growsByOneThroughAnArgument(int i) {
    addAt(size);
    return 0;
  }

  private void addAt(int index) {
    fit(index + 1);
    size = index + 1;
  }

  public long replacesNothingByNothing(int i) {
    if (dropped.length == 0) {
      dropped = new long[size];
    }
    return 0;
  }

  public long roundsDown(int i) {
    int wanted = 5 + (i & 1);
    if (items.length < wanted) {
      items = new long[Integer.highestOneBit(wanted)];
    }
    return 0;
  }

  public long seldomDoubles(int i) {
    if (items.length <= ++size) {
      items = new long[i < 0 ? items.length * 2 : size];
    }
    return 0;
  }

  public long growsAndShrinksByAnotherCount(int i) {
    fit(16);
    if (items.length > 4 && size < items.length / 4) {
      items = new long[items.length / 2];
    }
    return 0;
  }

  public long growsByAStep(int i) {
    size += 8;
    if (size > items.length) {
      items = Arrays.copyOf(items, items.length + 8);
    }
    return 0;
  }

  public long fitsACounter(int i) {
    fit(++size * 4);
    return 0;
  }

  public long fitsAnAtomicCounter(int i) {
    fit(ticket.incrementAndGet());
    return 0;
  }

  public long fitsItsOwnLength(int i) {
    fit(items.length + 1);
    return 0;
  }

  private void fit(int wanted) {
    if (items.length < wanted) {
      items = new long[wanted];
    }
  }

  public long neverFits(int i) {
    int wanted = 8 + (i & 1);
    if (items.length <= wanted) {
      items = new long[wanted - 1];
    }
    return 0;
  }

  public long fitsExactly(int i) {
    if (items.length != (i & 3)) {
      items = new long[i & 3];
    }
    return 0;
  }

  public long testsTheWrongWay(int i) {
    if (items.length > 0) {
      items = new long[items.length];
    }
    return 0;
  }

  public long testsAnotherArray(int i) {
    if (spare.length < 8) {
      items = new long[8];
    }
    return 0;
  }

  public long doublesUpToABound(int i) {
    if (items.length < 100) {
      items = new long[Math.min(items.length * 2, 64)];
    }
    return 0;
  }

  public long doublesUpToATestedBound(int i) {
    if (items.length < 100) {
      int length = items.length * 2;
      if (length > 64) {
        length = 64;
      }
      items = new long[length];
    }
    return 0;
  }

  public long doublesUpToAChosenBound(int i) {
    if (items.length < 100) {
      items = new long[items.length < 32 ? items.length * 2 : 64];
    }
    return 0;
  }

  public long doublesNothing(int i) {
    if (empty.length < 8) {
      empty = new long[empty.length * 2];
    }
    return 0;
  }

  public long doublesACountOfNothing(int i) {
    if (none == emptyWhenFull.length) {
      emptyWhenFull = new long[Math.max(none, none * 2)];
    }
    return 0;
  }

  public long addsHalfOfOne(int i) {
    if (single.length < 8) {
      single = new long[single.length + (single.length >> 1)];
    }
    return single[0];
  }

  public long roundsDownFirst(int i) {
    if (three.length < 8) {
      three = new long[three.length / 2 * 3];
    }
    return 0;
  }

  public long mayStartEmpty(int i) {
    if (either.length < 8) {
      either = new long[either.length * 2];
    }
    return 0;
  }

  public long doublesACapacityOfNothing(int i) {
    if (none < 8) {
      none *= 2;
      untracked = new long[none];
    }
    return 0;
  }

  public long doublesNothingAndRecovers(int i) {
    if (forgiven.length < 8) {
      forgiven = new long[forgiven.length * 2];
    }
    try {
      return forgiven[0];
    } catch (RuntimeException e) {
      return 0;
    }
  }

  public long growsAndTrims(int i) {
    if (cutBack.length < 8) {
      cutBack = Arrays.copyOf(cutBack, 2 * cutBack.length + 8);
      cutBack = Arrays.copyOf(cutBack, none);
    }
    return 0;
  }

  public long roundsUpLessThanItNeeds(int i) {
    int wanted = 1 + (i & 7);
    if (tooFew.length < 64 * wanted) {
      tooFew = new long[Integer.highestOneBit(wanted) * 2];
    }
    return 0;
  }

  public long doublesAndForgets(int i) {
    if (items.length < 8) {
      sink = Arrays.copyOf(items, items.length * 2);
    }
    return 0;
  }

  public long doublesAndDrops(int i) {
    if (dropped.length < 8) {
      dropped = new long[dropped.length * 2 + 8];
    }
    dropped = EMPTY;
    return 0;
  }

  public long doublesACapacityThatIsReset(int i) {
    capacity = 1;
    enlarge();
    return 0;
  }

  private void enlarge() {
    if (capacity < 8) {
      capacity *= 2;
      items = new long[capacity];
    }
  }

  public long doublesAndHalves(int i) {
    if (items.length < 2) {
      items = new long[items.length * 2];
    }
    if (items.length > 1) {
      items = new long[items.length / 2];
    }
    return 0;
  }

  public long growsByOneAtABadIndex(int i) {
    try {
      return items[i]++;
    } catch (ArrayIndexOutOfBoundsException e) {
      items = Arrays.copyOf(items, ++capacity);
      return items[i]++;
    }
  }

  public long trimsAList(int i) {
    list.add("a");
    list.clear();
    list.trimToSize();
    return 0;
  }

  public long trimsABuilder(int i) {
    text.append("abc").setLength(0);
    text.trimToSize();
    return 0;
  }

  public long makesAString(int i) {
    text.setLength(0);
    return text.append(i).toString().length();
  }

  public long addsToACopyingList(int i) {
    return copying.add("a") ? 1 : 0;
  }

  public long addsToAVectorThatSteps(int i) {
    return stepping.add("a") ? 1 : 0;
  }

  public long putsANode(int i) {
    map.put("a", "b");
    return map.remove("a").length();
  }

  public long putsAConcurrentNode(int i) {
    concurrent.put("a", "b");
    return concurrent.remove("a").length();
  }

  public long putsARoot(int i) {
    sorted.put("a", "b");
    return sorted.remove("a").length();
  }

  public long offersANode(int i) {
    linked.offer("a");
    return linked.poll().length();
  }

  public long offersALockFreeNode(int i) {
    lockFree.offer("a");
    return lockFree.poll().length();
  }

  public long boxesAKey(int i) {
    return boxed.containsKey(1000 + i) ? 1 : 0;
  }

  public long iterates(int i) {
    long total = 0;
    for (String each : list) {
      total += each.length();
    }
    return total;
  }

  public long timesOut(int i) throws InterruptedException {
    return never.await(1, TimeUnit.NANOSECONDS) ? 1 : 0;
  }

  public long logsAtALevelThatIsOn(int i) {
    if (LOG.isLoggable(Level.INFO)) {
      sink = "order " + i;
    }
    return 0;
  }

  public long logsOnTheWrongSide(int i) {
    if (!LOG.isLoggable(Level.FINE)) {
      sink = "order " + i;
    }
    return 0;
  }

  public long logsWithoutAGuard(int i) {
    LOG.fine("order " + i);
    return 0;
  }

  public long logsBehindAGuardThatIsOpen(int i) {
    if (Log.isDebugEnabled()) {
      sink = "order " + i;
    }
    return 0;
  }

  public long callsItsOwnDebug(int i) {
    Log.debug(i);
    return 0;
  }
}
