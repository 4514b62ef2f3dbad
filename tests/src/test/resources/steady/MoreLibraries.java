package steady;

import com.lmax.disruptor.EventTranslator;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.SleepingWaitStrategy;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArraySet;
import it.unimi.dsi.fastutil.objects.ObjectOpenHashSet;
import it.unimi.dsi.fastutil.objects.Object2LongOpenHashMap;
import java.nio.ByteBuffer;
import org.HdrHistogram.IntCountsHistogram;
import org.agrona.ExpandableDirectByteBuffer;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayQueue;
import org.agrona.collections.Long2LongCounterMap;
import org.agrona.collections.MutableLong;
import org.agrona.concurrent.CachedNanoClock;
import org.agrona.concurrent.OneToOneConcurrentArrayQueue;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.broadcast.BroadcastBufferDescriptor;
import org.agrona.concurrent.broadcast.BroadcastTransmitter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.logging.log4j.util.Unbox;
import org.jctools.queues.SpmcArrayQueue;
import org.jctools.queues.unpadded.SpscUnpaddedArrayQueue;

/** More calls into the same libraries. No public method allocates once it is warm. */
public final class MoreLibraries {
  private static final Logger LOG = LogManager.getLogger(MoreLibraries.class);
  private static final EventTranslator<MutableLong> STAMP = (event, at) -> event.set(at);

  private final MutableLong value = new MutableLong();
  private final UnsafeBuffer message = new UnsafeBuffer(new byte[32]);
  private final BroadcastTransmitter broadcast =
      new BroadcastTransmitter(new UnsafeBuffer(ByteBuffer.allocateDirect(1024 + BroadcastBufferDescriptor.TRAILER_LENGTH)));
  private final ExpandableDirectByteBuffer direct = new ExpandableDirectByteBuffer(8);
  private final Int2ObjectHashMap<MutableLong> byId = new Int2ObjectHashMap<>();
  private final Long2LongCounterMap counters = new Long2LongCounterMap(0);
  private final IntArrayQueue ints = new IntArrayQueue();
  private final OneToOneConcurrentArrayQueue<MutableLong> handover = new OneToOneConcurrentArrayQueue<>(8);
  private final CachedNanoClock clock = new CachedNanoClock();
  private final SpmcArrayQueue<MutableLong> spmc = new SpmcArrayQueue<>(8);
  private final SpscUnpaddedArrayQueue<MutableLong> unpadded = new SpscUnpaddedArrayQueue<>(8);
  private final RingBuffer<MutableLong> ring = RingBuffer.createSingleProducer(MutableLong::new, 8, new SleepingWaitStrategy());
  private final IntCountsHistogram histogram = new IntCountsHistogram(100_000, 1);
  private final DoubleArrayList doubles = new DoubleArrayList();
  private final Long2LongOpenHashMap longs = new Long2LongOpenHashMap();
  private final Int2LongLinkedOpenHashMap recent = new Int2LongLinkedOpenHashMap();
  private final LongArraySet few = new LongArraySet();
  private final ObjectOpenHashSet<String> names = new ObjectOpenHashSet<>();
  private final Object2LongOpenHashMap<String> byName = new Object2LongOpenHashMap<>();

  public long agronaBroadcast(int i) {
    broadcast.transmit(1, message, 0, 8);
    return 0;
  }

  public long agronaExpandableDirect(int i) {
    direct.putInt(4 * (i & 63), i);
    return direct.getInt(0);
  }

  public long agronaIntObjectMap(int i) {
    byId.put(i & 63, value);
    return byId.get(i & 63).incrementAndGet();
  }

  public long agronaCounters(int i) {
    return counters.incrementAndGet(i & 63);
  }

  public long agronaIntQueue(int i) {
    ints.offerInt(i);
    return ints.pollInt();
  }

  public long agronaHandover(int i) {
    handover.offer(value);
    return handover.poll() == null ? 0 : 1;
  }

  public long agronaCachedClock(int i) {
    clock.advance(i);
    return clock.nanoTime();
  }

  public long jctoolsSpmc(int i) {
    spmc.offer(value);
    return spmc.peek() == spmc.poll() ? 1 : 0;
  }

  public long jctoolsUnpadded(int i) {
    unpadded.relaxedOffer(value);
    unpadded.clear();
    return unpadded.isEmpty() ? 1 : 0;
  }

  public long disruptorPublish(int i) {
    ring.publishEvent(STAMP);
    return ring.hasAvailableCapacity(1) ? 1 : 0;
  }

  public long hdrCounts(int i) {
    histogram.recordValueWithCount(i, 2);
    return histogram.getCountAtValue(i);
  }

  public long log4jLevel(int i) {
    if (LOG.isEnabled(Level.TRACE)) {
      LOG.trace("order " + i);
    }
    return 0;
  }

  public long log4jUnboxed(int i) {
    LOG.debug("order {}", Unbox.box((long) i));
    return 0;
  }

  public long fastutilDoubles(int i) {
    doubles.push(i);
    return (long) doubles.popDouble();
  }

  public long fastutilLongs(int i) {
    longs.put(i & 63, i);
    return longs.getOrDefault(i, 0);
  }

  public long fastutilLinkedMap(int i) {
    recent.putAndMoveToLast(i, i);
    return recent.removeFirstLong();
  }

  public long fastutilArraySet(int i) {
    return few.add(i & 7) ? 1 : 0;
  }

  public long fastutilObjectSet(int i) {
    names.clear();
    return names.add("a") ? 1 : 0;
  }

  public long fastutilCounters(int i) {
    return byName.addTo("a", 1);
  }
}
