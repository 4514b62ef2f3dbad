package dev.moat.program.memo;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A table of answers that tells each reader what the answer read. The answers must be pure, so that
 * two threads may both compute one rather than wait for each other. Thread-safe.
 */
public final class Memo<K, V> {
  private final MemoGraph graph;
  private final Map<K, Tracked<V>> answers = new ConcurrentHashMap<>();
  private final @Nullable StoredMemo<K, V> stored;

  public Memo(MemoGraph graph) {
    this.graph = graph;
    this.stored = null;
  }

  /** One that outlives the process, with the duties and parameters of a {@link StoredMemo}. */
  public Memo(
      MemoGraph graph, String name, ValueCodec<K> keys, ValueCodec<V> values, Consumer<K> asking) {
    this.graph = graph;
    this.stored = new StoredMemo<>(graph, name, keys, values, asking);
  }

  public V get(K key, Supplier<V> computation) {
    V known = find(key);
    return known != null ? known : compute(key, computation);
  }

  /** The first half of {@link #get}, for loops that cannot afford to make a lambda. */
  public @Nullable V find(K key) {
    Tracked<V> known = answers.get(key);
    return known == null ? null : graph.use(known);
  }

  /** The second half. If another thread was quicker, its answer is the one that counts. */
  public V compute(K key, Supplier<V> computation) {
    Tracked<V> fresh =
        stored == null ? graph.track(computation) : stored.findOrCompute(key, computation);
    Tracked<V> earlier = answers.putIfAbsent(key, fresh);
    return graph.use(earlier == null ? fresh : earlier);
  }

  /** For edits of an open program. No result may depend on what has been asked so far. */
  public void forEach(BiConsumer<K, V> action) {
    answers.forEach((key, answer) -> action.accept(key, answer.value()));
  }

  /** The same, to learn whether all answers pass a test. */
  public boolean allMatch(BiPredicate<K, V> test) {
    return answers.entrySet().stream()
        .allMatch(answer -> test.test(answer.getKey(), answer.getValue().value()));
  }

  public void remove(K key) {
    answers.remove(key);
  }

  public void removeIf(Predicate<K> outdated) {
    answers.keySet().removeIf(outdated);
  }
}
