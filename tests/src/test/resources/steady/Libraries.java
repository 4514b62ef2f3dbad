package steady;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.EventTranslatorOneArg;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.YieldingWaitStrategy;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import it.unimi.dsi.fastutil.objects.ObjectArrayList;
import java.nio.ByteBuffer;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.HdrHistogram.SingleWriterRecorder;
import org.agrona.BitUtil;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.collections.Int2IntHashMap;
import org.agrona.collections.IntHashSet;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.Object2IntHashMap;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;
import org.agrona.concurrent.MessageHandler;
import org.agrona.concurrent.SystemEpochClock;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.OneToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.logging.log4j.util.Unbox;
import org.jctools.maps.NonBlockingHashMapLong;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.MpmcArrayQueue;
import org.jctools.queues.MpscArrayQueue;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;

/** Calls into libraries for low latency. No public method allocates once it is warm. */
public final class Libraries {
  static final class Event {
    long value;
  }

  private static final int RING = 4096 + RingBufferDescriptor.TRAILER_LENGTH;
  private static final Logger LOG = LogManager.getLogger(Libraries.class);
  private static final EventTranslatorOneArg<Event, Event> COPY = (to, at, from) -> to.value = from.value;

  private final Event event = new Event();
  private final String symbol = "EURUSD";
  private long sum;

  private final UnsafeBuffer direct = new UnsafeBuffer(ByteBuffer.allocateDirect(256));
  private final UnsafeBuffer view = new UnsafeBuffer(new byte[0]);
  private final byte[] bytes = new byte[64];
  private final ExpandableArrayBuffer expandable = new ExpandableArrayBuffer(8);
  private final OneToOneRingBuffer oneToOne = new OneToOneRingBuffer(new UnsafeBuffer(ByteBuffer.allocateDirect(RING)));
  private final ManyToOneRingBuffer manyToOne = new ManyToOneRingBuffer(new UnsafeBuffer(ByteBuffer.allocateDirect(RING)));
  private final MessageHandler handler = (type, buffer, index, length) -> sum += buffer.getLong(index);
  private final Long2ObjectHashMap<Event> byId = new Long2ObjectHashMap<>();
  private final Int2IntHashMap counts = new Int2IntHashMap(-1);
  private final Object2IntHashMap<String> ranks = new Object2IntHashMap<>(-1);
  private final IntHashSet ids = new IntHashSet();
  private final LongArrayList prices = new LongArrayList();
  private final ManyToOneConcurrentArrayQueue<Event> inbox = new ManyToOneConcurrentArrayQueue<>(64);
  private final IdleStrategy backoff = new BackoffIdleStrategy();
  private final IdleStrategy yielding = new YieldingIdleStrategy();

  private final SpscArrayQueue<Event> spsc = new SpscArrayQueue<>(64);
  private final MpscArrayQueue<Event> mpsc = new MpscArrayQueue<>(64);
  private final MpmcArrayQueue<Event> mpmc = new MpmcArrayQueue<>(64);
  private final MpscAtomicArrayQueue<Event> atomic = new MpscAtomicArrayQueue<>(64);
  private final MessagePassingQueue.Consumer<Event> consumer = taken -> sum += taken.value;
  private final NonBlockingHashMapLong<Event> nonBlocking = new NonBlockingHashMapLong<>();

  private final RingBuffer<Event> single = RingBuffer.createSingleProducer(Event::new, 64, new YieldingWaitStrategy());
  private final RingBuffer<Event> multi = RingBuffer.createMultiProducer(Event::new, 64, new BusySpinWaitStrategy());
  private final EventPoller<Event> poller = single.newPoller();
  private final EventPoller.Handler<Event> onEvent = (taken, at, last) -> (sum += taken.value) > 0;
  private final Sequence sequence = new Sequence();

  private final Histogram fixed = new Histogram(10_000_000_000L, 3);
  private final Histogram resizing = new Histogram(2);
  private final Histogram small = new Histogram(1000, 1);
  private final Recorder recorder = new Recorder(10_000_000_000L, 2);
  private final SingleWriterRecorder singleWriter = new SingleWriterRecorder(10_000_000_000L, 2);

  private final Cache<String, Event> cache = Caffeine.newBuilder().build();

  private final Int2IntOpenHashMap totals = new Int2IntOpenHashMap();
  private final Long2ObjectMap<Event> events = new Long2ObjectOpenHashMap<>();
  private final Object2IntOpenHashMap<String> symbols = new Object2IntOpenHashMap<>();
  private final IntOpenHashSet seen = new IntOpenHashSet();
  private final IntArrayList levels = new IntArrayList();
  private final ObjectArrayList<Event> batch = new ObjectArrayList<>();
  private final IntArrayFIFOQueue fifo = new IntArrayFIFOQueue();
  private final LongHeapPriorityQueue deadlines = new LongHeapPriorityQueue();

  public Libraries() {
    cache.put(symbol, event);
    nonBlocking.put(7, event);
    ids.add(1);
  }

  public long agronaBuffer(int i) {
    direct.putLong(0, i);
    direct.putIntOrdered(8, i);
    return direct.getLong(0) + direct.getIntVolatile(8);
  }

  public long agronaAscii(int i) {
    return direct.putIntAscii(16, i) + direct.putStringWithoutLengthAscii(32, symbol);
  }

  public long agronaWrap(int i) {
    view.wrap(bytes, 0, 32);
    view.putBytes(0, direct, 0, 16);
    return view.getInt(0);
  }

  public long agronaExpandable(int i) {
    expandable.putLong(8 * (i & 31), i);
    return expandable.getLong(0);
  }

  public long agronaOneToOne(int i) {
    oneToOne.write(1, direct, 0, 8);
    return oneToOne.read(handler);
  }

  public long agronaManyToOne(int i) {
    int index = manyToOne.tryClaim(1, 8);
    if (index > 0) {
      manyToOne.buffer().putLong(index, i);
      manyToOne.commit(index);
    }
    return manyToOne.read(handler);
  }

  public long agronaLongMap(int i) {
    byId.put(i, event);
    return byId.remove((long) i).value;
  }

  public long agronaIntMap(int i) {
    counts.put(i & 63, i);
    return counts.get(i & 63);
  }

  public long agronaObjectMap(int i) {
    ranks.put(symbol, i);
    return ranks.getValue(symbol);
  }

  public long agronaSet(int i) {
    return ids.add(i & 63) || ids.contains(i) ? 1 : 0;
  }

  public long agronaIterator(int i) {
    long total = 0;
    for (IntHashSet.IntIterator each = ids.iterator(); each.hasNext(); ) {
      total += each.nextValue();
    }
    return total;
  }

  public long agronaList(int i) {
    prices.clear();
    prices.addLong(i);
    return prices.getLong(0);
  }

  public long agronaQueue(int i) {
    inbox.offer(event);
    return inbox.poll().value;
  }

  public long agronaBackoff(int i) {
    backoff.idle(i & 1);
    return 0;
  }

  public long agronaYield(int i) {
    yielding.idle(i & 63);
    return 0;
  }

  public long agronaClock(int i) {
    return SystemEpochClock.INSTANCE.time() + BitUtil.align(i, 8);
  }

  public long jctoolsSpsc(int i) {
    spsc.offer(event);
    return spsc.poll().value;
  }

  public long jctoolsMpsc(int i) {
    mpsc.offer(event);
    return mpsc.drain(consumer, 8);
  }

  public long jctoolsMpmc(int i) {
    mpmc.relaxedOffer(event);
    return mpmc.size() + mpmc.relaxedPoll().value;
  }

  public long jctoolsAtomic(int i) {
    atomic.offer(event);
    return atomic.poll().value;
  }

  public long jctoolsMap(int i) {
    return nonBlocking.get(7L).value;
  }

  public long disruptorClaim(int i) {
    long at = single.next();
    try {
      single.get(at).value = i;
    } finally {
      single.publish(at);
    }
    return at;
  }

  public long disruptorTranslator(int i) {
    multi.publishEvent(COPY, event);
    return multi.getCursor();
  }

  public long disruptorTry(int i) {
    return multi.tryPublishEvent(COPY, event) ? multi.remainingCapacity() : 0;
  }

  public long disruptorPoll(int i) throws Exception {
    return poller.poll(onEvent).ordinal();
  }

  public long disruptorSequence(int i) {
    sequence.set(i);
    return sequence.incrementAndGet();
  }

  public long hdrRecord(int i) {
    fixed.recordValue(i);
    return fixed.getTotalCount();
  }

  public long hdrResizing(int i) {
    resizing.recordValueWithExpectedInterval(i & 1023, 500);
    return resizing.getMaxValue();
  }

  public long hdrPercentile(int i) {
    small.reset();
    small.recordValue(i & 15);
    return small.getValueAtPercentile(99);
  }

  public long hdrRecorder(int i) {
    recorder.recordValue(i);
    return 0;
  }

  public long hdrSingleWriter(int i) {
    singleWriter.recordValue(i);
    return 0;
  }

  public long log4jGuarded(int i) {
    if (LOG.isDebugEnabled()) {
      LOG.debug("order {} of {}", i, symbol);
    }
    return 0;
  }

  public long log4jUnbox(int i) {
    return Unbox.box(i).length();
  }

  public long log4jDisabled(int i) {
    LOG.trace("order of {}", symbol);
    return 0;
  }

  public long caffeineHit(int i) {
    return cache.getIfPresent(symbol).value;
  }

  public long fastutilIntMap(int i) {
    return totals.addTo(i & 63, 1) + totals.get(i & 63);
  }

  public long fastutilLongMap(int i) {
    events.put(i, event);
    return events.remove((long) i).value;
  }

  public long fastutilObjectMap(int i) {
    symbols.put(symbol, i);
    return symbols.getInt(symbol);
  }

  public long fastutilSet(int i) {
    return seen.add(i) && seen.remove(i) ? 1 : 0;
  }

  public long fastutilIntList(int i) {
    levels.clear();
    levels.add(i);
    return levels.getInt(0);
  }

  public long fastutilObjectList(int i) {
    batch.add(event);
    return batch.pop().value;
  }

  public long fastutilQueue(int i) {
    fifo.enqueue(i);
    return fifo.dequeueInt();
  }

  public long fastutilHeap(int i) {
    deadlines.enqueue((long) i);
    return deadlines.dequeueLong();
  }
}
