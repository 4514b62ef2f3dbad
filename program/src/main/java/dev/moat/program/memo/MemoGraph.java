package dev.moat.program.memo;

import com.google.common.base.Suppliers;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The dependency graph of one program's results, recorded while they are computed. Thread-safe.
 *
 * <p>The invariant: a result's node leads to all that the result rests on. The program notes each
 * question that it is asked as a {@link Probe}, and a {@link Memo} passes on what its value read
 * whenever it hands that value out. So a rule of the analysis needs to declare nothing, but it may
 * remember an answer in no other way, nor hand a part of its work to another thread.
 *
 * <pre>{@code
 * Memo<String, Ancestry> ancestries = new Memo<>(memos);  // not a ConcurrentHashMap
 * Supplier<Index> index = memos.once(this::build);        // not Suppliers.memoize
 * }</pre>
 *
 * <p>A {@link Snapshot} carries the graph to the next process, which asks the probes again. There a
 * {@link StoredMemo} reuses each value below which no answer has changed. As in Salsa, the JDK is
 * durable: what reads nothing else has no edges, and is never looked at.
 */
public final class MemoGraph {
  /** Differs after any edit. */
  final MemoNode everything = new MemoNode(new MemoNode[0], 0);

  final Map<String, Probe> probes = new ConcurrentHashMap<>();
  final Map<String, StoredMemo<?, ?>> tables = new ConcurrentHashMap<>();

  private final ThreadLocal<ReadRecorder> recorders;
  private volatile @Nullable Snapshot snapshot;
  private volatile MemoNode setup = MemoNode.CONSTANT;

  /** A graph that records nothing, and whose memos are plain tables. */
  public MemoGraph() {
    MemoNode all = everything;
    this.recorders = ThreadLocal.withInitial(() -> new ReadRecorder(all));
  }

  /**
   * Starts to record, before anything is computed.
   *
   * @param program a hash of all that decides results
   */
  public Snapshot record(ValueStore store, Digest program) {
    Snapshot started = new Snapshot(this, store, program);
    snapshot = started;
    return started;
  }

  /** Stops for good, because the program is about to change. */
  public void stop() {
    snapshot = null;
  }

  /** Two of one name would be given each other's answers. */
  <T> void register(Map<String, T> known, String name, T added) {
    if (known.put(name, added) != null && snapshot != null) {
      throw new IllegalStateException("two memos are called " + name);
    }
  }

  @Nullable Snapshot snapshot() {
    return snapshot;
  }

  /** Where values are kept; null unless it records. */
  public @Nullable ValueStore store() {
    Snapshot present = snapshot;
    return present == null ? null : present.store;
  }

  /** Whether the running computation still notes its reads. */
  public boolean isListening() {
    return snapshot != null && recorders.get().isListening();
  }

  /** Notes that the running computation rests on a node. */
  public void read(MemoNode node) {
    if (node != MemoNode.CONSTANT) {
      recorders.get().add(node);
    }
  }

  /** Notes that it looks at the whole program, so that any edit outdates it. */
  public void readEverything() {
    if (snapshot != null) {
      read(everything);
    }
  }

  public <V> V use(Tracked<V> result) {
    read(result.node());
    return result.value();
  }

  /** Runs a computation apart from the running one. */
  public <V> Tracked<V> track(Supplier<V> computation) {
    return track(computation, false);
  }

  <V> Tracked<V> track(Supplier<V> computation, boolean ownNode) {
    return snapshot == null
        ? new Tracked<>(computation.get(), MemoNode.CONSTANT)
        : recorders.get().record(computation, ownNode);
  }

  /** Runs a computation whose reads the caller covers in another way. */
  public <V> V untracked(Supplier<V> computation) {
    return snapshot == null ? computation.get() : recorders.get().muted(computation);
  }

  /** A value that is computed when it is first wanted. */
  public <V> Supplier<V> once(Supplier<V> computation) {
    Supplier<Tracked<V>> result = Suppliers.memoize(() -> track(computation));
    return () -> use(result.get());
  }

  /**
   * The same for a value that looks at the whole program and seldom changes. It is computed again
   * after every edit, and its readers are outdated only if it differs.
   *
   * @param name of no other probe; this must be called while the analysis is set up
   * @param describe gives a text with all that readers use of the value
   */
  public <V> Supplier<V> fact(String name, Supplier<V> computation, Function<V, ?> describe) {
    Supplier<V> value = Suppliers.memoize(() -> untracked(computation));
    Probe probe =
        new Probe(this, name, null, (subject, detail) -> hash(describe.apply(value.get())));
    Supplier<MemoNode> node = Suppliers.memoize(() -> probe.node("", 0));
    return () -> {
      read(node.get());
      return value.get();
    };
  }

  /** A hash of the text of a value. */
  public static Digest hash(@Nullable Object described) {
    return new Encoder().string(String.valueOf(described)).toDigest();
  }

  /** Sets the analysis up. Every result rests on what that reads. */
  public <V> V setUp(Supplier<V> construction) {
    Tracked<V> made = track(construction);
    setup = made.node();
    return made.value();
  }

  MemoNode setup() {
    return setup;
  }
}
