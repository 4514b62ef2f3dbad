package steady;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import org.HdrHistogram.Histogram;
import org.agrona.collections.Long2ObjectHashMap;
import org.jctools.queues.SpscArrayQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A pooled order book. No public method allocates once it is warm. */
public final class Book {
  enum Side { BUY, SELL }

  static final class Order {
    long id, px, qty;
    Side side;
    Order next;
  }

  static final class Level {
    Order head, tail;
  }

  interface Listener {
    void fill(long id, long px, long qty);
  }

  static final class Sum implements Listener {
    long total;

    @Override
    public void fill(long id, long px, long qty) {
      total += qty;
    }
  }

  private static final Logger log = LoggerFactory.getLogger(Book.class);
  private static final ThreadLocal<long[]> LOCAL = ThreadLocal.withInitial(() -> new long[4]);

  private final Map<String, Level> bySymbol = new HashMap<>();
  private final Map<String, Level> shared = new ConcurrentHashMap<>();
  private final EnumMap<Side, Level> sides = new EnumMap<>(Side.class);
  private final ArrayDeque<Order> pool = new ArrayDeque<>(4096);
  private final List<Order> touched = new ArrayList<>(64);
  private final PriorityQueue<Order> heap = new PriorityQueue<>(64, (a, b) -> Long.compare(a.px, b.px));
  private final Long2ObjectHashMap<Order> live = new Long2ObjectHashMap<>(8192, 0.5f);
  private final ByteBuffer wire = ByteBuffer.allocateDirect(256);
  private final ByteBuffer onHeap = ByteBuffer.allocate(256);
  private final ReentrantLock lock = new ReentrantLock();
  private final StringBuilder text = new StringBuilder(256);
  private final Histogram latency = new Histogram(10_000_000_000L, 3);
  private final SpscArrayQueue<Order> out = new SpscArrayQueue<>(64);
  private final AtomicLong ids = new AtomicLong();
  private final LongAdder count = new LongAdder();
  private final Level[] levels = new Level[64];
  private final long[] px = new long[16];
  private final Listener listener;
  private final Order spare = new Order();
  private String symbol = "EURUSD";

  public Book() {
    this(new Sum());
  }

  Book(Listener listener) {
    this.listener = listener;
    for (int i = 0; i < 4096; i++) {
      pool.add(new Order());
    }
    Arrays.setAll(levels, i -> new Level());
    bySymbol.put(symbol, levels[0]);
    shared.put(symbol, levels[0]);
    sides.put(Side.BUY, levels[0]);
  }

  public long hashMapGet(int i) {
    return bySymbol.get(symbol) == null ? 0 : 1;
  }

  public long concurrentGet(int i) {
    return shared.get(symbol) == null ? 0 : 1;
  }

  public long enumMapGet(int i) {
    return sides.get(Side.BUY) == null ? 0 : 1;
  }

  public long poolCycle(int i) {
    pool.addLast(pool.pollFirst());
    return 0;
  }

  public long listReuse(int i) {
    touched.clear();
    touched.add(spare);
    return touched.get(0).px;
  }

  public long heapCycle(int i) {
    heap.offer(spare);
    return heap.poll().px;
  }

  public long directBuffer(int i) {
    wire.clear();
    wire.putLong(i).putInt(i).flip();
    return wire.getLong();
  }

  public long heapBuffer(int i) {
    onHeap.putLong(0, i);
    return onHeap.getLong(0);
  }

  public long locked(int i) {
    lock.lock();
    try {
      return ++spare.qty;
    } finally {
      lock.unlock();
    }
  }

  public long text(int i) {
    text.setLength(0);
    text.append(symbol).append(' ').append(i);
    return text.length();
  }

  public long guardedLog(int i) {
    if (log.isDebugEnabled()) {
      log.debug("order {} {}", i, symbol);
    }
    return 0;
  }

  public long atomic(int i) {
    return ids.incrementAndGet();
  }

  public long adder(int i) {
    count.increment();
    return 0;
  }

  public long threadLocal(int i) {
    return LOCAL.get()[0]++;
  }

  public long sortPrices(int i) {
    px[i & 15] = i;
    Arrays.sort(px);
    return px[0];
  }

  public long searchPrices(int i) {
    return Arrays.binarySearch(px, i);
  }

  public long symbolEquals(int i) {
    return symbol.equals("GBPUSD") ? symbol.hashCode() : symbol.charAt(i & 3);
  }

  public long enumSwitch(int i) {
    switch ((i & 1) == 0 ? Side.BUY : Side.SELL) {
      case BUY:
        return 1;
      default:
        return 2;
    }
  }

  public long asserted(int i) {
    assert i >= 0 : "bad " + i;
    return Math.addExact(i, 1L);
  }

  public long onOrder(int i) {
    long start = System.nanoTime();
    if (bySymbol.get(symbol) == null) {
      return -1;
    }
    lock.lock();
    try {
      if ((i & 1) == 0) {
        add((i >> 1) & 63);
      } else {
        match((i >> 1) & 63);
      }
    } finally {
      lock.unlock();
    }
    if (log.isDebugEnabled()) {
      log.debug("order {} {}", i, symbol);
    }
    latency.recordValue(System.nanoTime() - start);
    return 0;
  }

  private void add(int price) {
    Order order = pool.pollFirst();
    order.id = ids.incrementAndGet();
    order.px = price;
    order.qty = 10;
    order.side = Side.BUY;
    order.next = null;
    Level level = levels[price];
    if (level.head == null) {
      level.head = order;
    } else {
      level.tail.next = order;
    }
    level.tail = order;
    live.put(order.id, order);
  }

  private void match(int price) {
    Level level = levels[price];
    Order order = level.head;
    if (order == null) {
      return;
    }
    level.head = order.next;
    live.remove(order.id);
    listener.fill(order.id, order.px, order.qty);
    wire.putLong(0, order.id);
    out.offer(order);
    pool.addLast(out.poll());
  }
}
