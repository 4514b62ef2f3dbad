package steady;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** Each public method allocates at times, but never once it is warm. */
public final class Rare {
  static final class Account {
    final List<Object> fills = new ArrayList<>();
    long[] sums;
    long id;
  }

  private static final long[] EMPTY = {};
  private static final Logger LOG = Logger.getLogger("steady");
  private static final ThreadLocal<long[]> LOCAL = new ThreadLocal<>();
  private static long[] table;

  private final Account account = new Account();
  private final Account[] accounts = {new Account(), new Account()};
  private final Map<String, Account> byName = new HashMap<>(Map.of("a", account));
  private final Set<String> names = new HashSet<>();
  private final Map<Object, Object> byIdentity = new IdentityHashMap<>();
  private final ArrayDeque<Account> deque = new ArrayDeque<>();
  private final PriorityQueue<Account> heap = new PriorityQueue<>(Comparator.comparingLong(each -> each.id));
  private final ArrayBlockingQueue<Account> blocking = new ArrayBlockingQueue<>(4);
  private final ReentrantLock lock = new ReentrantLock();
  private final StringBuilder text = new StringBuilder();
  private final BitSet bits = new BitSet();
  private List<Account> notFinal = new ArrayList<>();
  private List<Account> lazyList;
  private volatile long[] checked;
  private long[] lazy;
  private long[] viaSetter;
  private long[] flagged;
  private long[] placeholder = EMPTY;
  private long[] doubled = new long[1];
  private long[] halfMore = new long[2];
  private long[] tracked = new long[1];
  private long[] looped = new long[1];
  private long[] started = {};
  private long[] fitted = new long[0];
  private long[] returned = new long[0];
  private long[] rounded = new long[1];
  private long[] caught = new long[1];
  private long[] atLeastOne = {};
  private long[] plusOne = {};
  private long[] fromNothing = {};
  private long[] used = new long[Integer.getInteger("capacity", 2)];
  private int count;
  private ByteBuffer buffer = ByteBuffer.allocate(8);
  private Pattern pattern;
  private boolean ready;
  private int capacity = 1;
  private int size;

  public long fillsAField(int i) {
    if (lazy == null) {
      lazy = new long[4];
    }
    return lazy[0]++;
  }

  public long fillsAStaticField(int i) {
    if (table == null) {
      long[] made = new long[8];
      for (int k = 0; k < made.length; k++) {
        made[k] = ("n" + k).length();
      }
      table = made;
    }
    return table[i & 7];
  }

  public long checksTwice(int i) {
    long[] seen = checked;
    if (seen == null) {
      synchronized (this) {
        seen = checked;
        if (seen == null) {
          checked = seen = new long[1];
        }
      }
    }
    return seen[0];
  }

  public long fillsInACallee(int i) {
    if (viaSetter == null) {
      prepare();
    }
    return viaSetter[0];
  }

  private void prepare() {
    viaSetter = new long[2];
  }

  public long callsAFactory(int i) {
    if (pattern == null) {
      pattern = Pattern.compile("a+");
    }
    return pattern.flags();
  }

  public long setsAFlag(int i) {
    if (!ready) {
      flagged = new long[2];
      ready = true;
    }
    return flagged[0];
  }

  public long replacesAPlaceholder(int i) {
    if (placeholder == EMPTY) {
      placeholder = new long[2];
    }
    return placeholder[0];
  }

  public long fillsAFieldOfAnElement(int i) {
    Account chosen = accounts[i & 1];
    if (chosen.sums == null) {
      chosen.sums = new long[1];
    }
    return chosen.sums[0];
  }

  public long fillsAThreadLocal(int i) {
    long[] mine = LOCAL.get();
    if (mine == null) {
      mine = new long[1];
      LOCAL.set(mine);
    }
    return mine[0]++;
  }

  public long growsALazyList(int i) {
    if (lazyList == null) {
      lazyList = new ArrayList<>();
    }
    lazyList.clear();
    return lazyList.add(account) ? 1 : 0;
  }

  public long doubles(int i) {
    size = i == 300 ? 0 : size;
    if (size == doubled.length) {
      doubled = Arrays.copyOf(doubled, size * 2);
    }
    return doubled[size++] = i;
  }

  public long startsAtEight(int i) {
    if ((i & 63) >= started.length) {
      started = new long[started.length == 0 ? 8 : started.length * 2];
    }
    return started.length;
  }

  public long doublesAtLeastOne(int i) {
    if (atLeastOne.length < 64) {
      atLeastOne = new long[Math.max(1, atLeastOne.length) * 2];
    }
    return 0;
  }

  public long doublesAndAddsOne(int i) {
    if (plusOne.length < 64) {
      plusOne = new long[plusOne.length * 2 + 1];
    }
    return 0;
  }

  public long addsAHalfOrWhatItNeeds(int i) {
    int wanted = i & 63;
    if (fromNothing.length < wanted) {
      int length = fromNothing.length * 3 / 2;
      if (length < wanted) {
        length = wanted;
      }
      fromNothing = new long[length];
    }
    return 0;
  }

  public long usesWhatACalleeAdds(int i) {
    count &= 63;
    makeRoom();
    return used[count++] = i;
  }

  private void makeRoom() {
    if (count == used.length) {
      used = Arrays.copyOf(used, used.length + (used.length >> 1));
    }
  }

  public long addsAHalf(int i) {
    ensure((i & 63) + 1);
    return halfMore[i & 63];
  }

  private void ensure(int wanted) {
    if (wanted > halfMore.length) {
      int length = halfMore.length + (halfMore.length >> 1);
      if (length < wanted) {
        length = wanted;
      }
      long[] larger = new long[length];
      System.arraycopy(halfMore, 0, larger, 0, halfMore.length);
      halfMore = larger;
    }
  }

  public long tracksItsCapacity(int i) {
    if ((i & 63) >= capacity) {
      capacity *= 2;
      tracked = new long[capacity];
    }
    return tracked[0];
  }

  public long doublesUntilItFits(int i) {
    if (looped.length <= (i & 63)) {
      int length = looped.length;
      while (length <= (i & 63)) {
        length <<= 1;
      }
      looped = new long[length];
    }
    return looped[i & 63];
  }

  public long fitsItsInput(int i) {
    int wanted = i & 63;
    if (fitted.length < wanted) {
      fitted = new long[wanted];
    }
    return fitted.length;
  }

  public long keepsWhatACalleeGrows(int i) {
    returned = atLeast(returned, i & 63);
    return returned.length;
  }

  private static long[] atLeast(long[] old, int length) {
    return old.length >= length ? old : Arrays.copyOf(old, Math.max(length, 2 * old.length));
  }

  public long roundsUp(int i) {
    int wanted = i & 63;
    if (wanted > rounded.length) {
      rounded = new long[Integer.highestOneBit(wanted) << 1];
    }
    return rounded.length;
  }

  public long growsAtABadIndex(int i) {
    try {
      return slot(i & 63);
    } catch (IndexOutOfBoundsException e) {
      caught = Arrays.copyOf(caught, caught.length * 2);
      return 0;
    }
  }

  private long slot(int index) {
    if (index >= caught.length) {
      throw new IndexOutOfBoundsException("at " + index);
    }
    return caught[index];
  }

  public long growsABuffer(int i) {
    if ((i & 15) == 0) {
      buffer.clear();
    }
    if (buffer.remaining() < 8) {
      buffer = ByteBuffer.allocate(buffer.capacity() * 2).put(buffer.flip());
    }
    return buffer.putLong(i).position();
  }

  public long growsAListInAFieldThatIsNotFinal(int i) {
    notFinal.clear();
    return notFinal.add(account) ? 1 : 0;
  }

  public long growsAListOfAMapsValue(int i) {
    List<Object> fills = byName.get("a").fills;
    fills.clear();
    return fills.add(account) ? 1 : 0;
  }

  public long asksASet(int i) {
    return names.contains("a") ? 1 : 0;
  }

  public long putsByIdentity(int i) {
    return byIdentity.put(account, account) == null ? 1 : 0;
  }

  public long cyclesADeque(int i) {
    deque.push(account);
    return deque.pop().id;
  }

  public long cyclesAHeap(int i) {
    heap.add(account);
    return heap.remove().id;
  }

  public long setsABit(int i) {
    bits.set(i & 255);
    return bits.length();
  }

  public long buildsText(int i) {
    text.setLength(0);
    return text.append("n").append(i).append('\u20ac').append(7L).append(true).length();
  }

  public long locks(int i) {
    lock.lock();
    try {
      return blocking.offer(account) ? 1 : 0;
    } finally {
      lock.unlock();
    }
  }

  public long logsBehindAGuard(int i) {
    if (LOG.isLoggable(Level.FINE)) {
      LOG.log(Level.FINE, "order " + i);
    }
    return 0;
  }

  public long neverTakesABranch(int i) {
    return sum(i, false);
  }

  private long sum(int i, boolean verbose) {
    return verbose ? ("n" + i).length() : i;
  }
}
