package dev.moat.program;

import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what was used lately, up to a weight. There are two generations, and the older is dropped
 * when the newer is full. So a hit takes no lock and writes nothing, which matters more to the
 * solver's inner loops than a good choice of what to drop. Thread-safe.
 */
public final class RecentCache<K, V> {
  private final long weightOfGeneration;
  private final AtomicLong weight = new AtomicLong();
  private volatile ConcurrentHashMap<K, Weighed<V>> newer = new ConcurrentHashMap<>();
  private volatile ConcurrentHashMap<K, Weighed<V>> older = new ConcurrentHashMap<>();

  private record Weighed<V>(V value, int weight) {}

  public RecentCache(long maxWeight) {
    this.weightOfGeneration = maxWeight / 2;
  }

  public @Nullable V get(K key) {
    Weighed<V> found = newer.get(key);
    if (found == null) {
      found = older.get(key);
      if (found != null) {
        put(key, found.value(), found.weight());
      }
    }
    return found == null ? null : found.value();
  }

  public void put(K key, V value, int valueWeight) {
    newer.put(key, new Weighed<>(value, valueWeight));
    if (weight.addAndGet(valueWeight) > weightOfGeneration) {
      age();
    }
  }

  public synchronized void clear() {
    older = new ConcurrentHashMap<>();
    newer = new ConcurrentHashMap<>();
    weight.set(0);
  }

  private synchronized void age() {
    if (weight.get() > weightOfGeneration) {
      older = newer;
      newer = new ConcurrentHashMap<>();
      weight.set(0);
    }
  }
}
