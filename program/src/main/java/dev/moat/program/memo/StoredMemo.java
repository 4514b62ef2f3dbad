package dev.moat.program.memo;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.MemoNode.Location;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A table of answers that outlives the process. An answer is computed from its key alone, and the
 * hash code of a key is the same in every JVM. It keeps no value in memory. Thread-safe.
 */
public final class StoredMemo<K, V> {
  private final MemoGraph graph;
  private final String name;
  private final ValueCodec<List<K>> keyCodec;
  private final ValueCodec<V> valueCodec;
  private final Consumer<K> asking;

  /**
   * Adds a table to a graph.
   *
   * @param name of no other table
   * @param asking asks about a key as a reader would. If that gives the answer of the last run,
   *     what read the answer then is not computed again
   */
  public StoredMemo(
      MemoGraph graph, String name, ValueCodec<K> keys, ValueCodec<V> values, Consumer<K> asking) {
    this.graph = graph;
    this.name = name;
    this.keyCodec = keys.list();
    this.valueCodec = values;
    this.asking = asking;
    graph.register(graph.tables, name, this);
  }

  Tracked<V> findOrCompute(K key, Supplier<V> computation) {
    Tracked<V> known = find(key);
    return known != null ? known : compute(computation, value -> List.of(key));
  }

  /** The stored answer, if it still holds. To tell, it may compute answers that this one read. */
  public @Nullable Tracked<V> find(K key) {
    return find(key, true);
  }

  /** The same, but it gives up rather than compute anything. */
  public @Nullable Tracked<V> peek(K key) {
    return find(key, false);
  }

  private @Nullable Tracked<V> find(K key, boolean mayCompute) {
    Snapshot snapshot = graph.snapshot();
    if (snapshot == null) {
      return null;
    }
    for (MemoNode node : snapshot.candidates(name, key.hashCode())) {
      boolean mayHold = mayCompute ? node.standing != MemoNode.Standing.STALE : node.isCurrent();
      byte[] bytes = mayHold ? snapshot.valueOf(node) : null;
      if (bytes == null) {
        continue;
      }
      Decoder in = new Decoder(bytes);
      List<K> keys = decode(keyCodec, in, snapshot);
      if (keys != null && keys.contains(key) && snapshot.holds(node)) {
        V value = decode(valueCodec, in, snapshot);
        if (value != null) {
          snapshot.noteUse(node);
          return tracked(value, node);
        }
      }
    }
    return null;
  }

  /** Computes and stores the one answer to some keys. */
  public Tracked<V> compute(Supplier<V> computation, Function<V, List<K>> keysOf) {
    Snapshot snapshot = graph.snapshot();
    Tracked<V> fresh = graph.track(computation, true);
    if (snapshot == null) {
      return fresh;
    }
    List<K> keys = keysOf.apply(fresh.value());
    int[] hashes = new int[keys.size()];
    for (int i = 0; i < hashes.length; i++) {
      hashes[i] = keys.get(i).hashCode();
    }
    Encoder out = valueCodec.write(fresh.value(), keyCodec.write(keys, new Encoder()));
    snapshot.add(fresh.node(), name, hashes, out.toBytes());
    return tracked(fresh.value(), fresh.node());
  }

  /** Asks again what a stale node answered. Gives the new node if the answer is the same. */
  @Nullable MemoNode renew(MemoNode stale, Snapshot snapshot) {
    byte[] before = snapshot.valueOf(stale);
    List<K> keys = before == null ? null : decode(keyCodec, new Decoder(before), snapshot);
    if (keys == null) {
      return null;
    }
    MemoNode fresh;
    try {
      fresh = graph.untracked(() -> graph.track(() -> ask(keys.get(0))).node());
    } catch (RuntimeException outdatedKey) {
      // If the failure is real, the reader meets it when it is computed again.
      return null;
    }
    Location location = fresh.location;
    boolean same =
        location != null
            && location.table().equals(name)
            && Arrays.equals(before, snapshot.valueOf(fresh));
    return same ? fresh : null;
  }

  private K ask(K key) {
    asking.accept(key);
    return key;
  }

  private static <V> Tracked<V> tracked(V value, MemoNode node) {
    return new Tracked<>(value, node.reads.length == 0 ? MemoNode.CONSTANT : node);
  }

  private static <T> @Nullable T decode(ValueCodec<T> codec, Decoder in, Snapshot snapshot) {
    try {
      return codec.read(in);
    } catch (RuntimeException malformed) {
      snapshot.store.reportDamage();
      return null;
    }
  }
}
