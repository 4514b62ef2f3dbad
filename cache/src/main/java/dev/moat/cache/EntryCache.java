package dev.moat.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.base.Suppliers;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/**
 * Entries in memory, in front of a store. An entry lies in a {@link Bucket}, which is read and
 * written whole, and there in a <em>slot</em>, which may hold several for the reader to choose
 * from.
 *
 * <p>It is thread-safe and never fails: if the store does, it warns once and goes on in memory. If
 * the store is deleted, it starts a new one.
 */
public final class EntryCache implements ValueStore, AutoCloseable {
  private static final long MAX_MEMORY_BYTES = 256 << 20;

  /** This much is written at a time, so that a killed run keeps most of its work. */
  private static final long MAX_UNSAVED_BYTES =
      Math.min(48 << 20, Runtime.getRuntime().maxMemory() / 16);

  private final Digest rules;
  private final Consumer<String> warnings;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Opener opener;
  private final Supplier<Cache<String, Bucket>> buckets = Suppliers.memoize(EntryCache::newMemory);
  private final Set<Digest> used = ConcurrentHashMap.newKeySet();
  private final Object saving = new Object();
  private Map<String, List<Bucket.Entry>> unsaved = new HashMap<>();
  private Map<String, byte[]> replaced = new HashMap<>();
  private long unsavedBytes;
  private boolean closed;
  private volatile CompletableFuture<Optional<Store>> store;
  private volatile boolean readable = true;
  private volatile boolean writable = true;

  /** Opens a store. */
  public interface Opener {
    Store open() throws StoreException;
  }

  /**
   * Starts to open the store on another thread, since loading SQLite takes a while.
   *
   * @param rules identifies the code that makes the entries; those of other code are never seen
   */
  public EntryCache(Opener opener, Digest rules, Consumer<String> warnings) {
    this.opener = opener;
    this.rules = rules;
    this.warnings = warnings;
    this.store =
        CompletableFuture.supplyAsync(this::open, task -> new Thread(task, "moat-cache").start());
  }

  private Optional<Store> open() {
    try {
      return Optional.of(opener.open());
    } catch (StoreException e) {
      writable = false;
      warn(e.getMessage() + "; going on without it");
      return Optional.empty();
    }
  }

  /**
   * Starts a new store if the present one has been deleted. What is in memory goes too: it would be
   * found, and so never be saved again.
   */
  public void reopenIfDeleted() {
    // Most calls find nothing to do, and need not wait for a save.
    if (!isDeleted()) {
      return;
    }
    synchronized (saving) {
      if (!closed && isDeleted()) {
        store.join().ifPresent(Store::close);
        Optional<Store> next = open();
        store = CompletableFuture.completedFuture(next);
        readable = next.isPresent();
        writable = next.isPresent();
        used.clear();
        buckets.get().invalidateAll();
      }
    }
  }

  private boolean isDeleted() {
    return store.getNow(Optional.empty()).map(Store::isDeleted).orElse(false);
  }

  /** Whether new entries reach the store, as far as is known. */
  public boolean isSaving() {
    return writable;
  }

  private static Cache<String, Bucket> newMemory() {
    return Caffeine.newBuilder()
        .executor(Runnable::run)
        .maximumWeight(Math.min(MAX_MEMORY_BYTES, Runtime.getRuntime().maxMemory() / 8))
        .weigher((String name, Bucket bucket) -> bucket.weight())
        .build();
  }

  /** The entries of a slot, newest first. */
  @Override
  public List<byte[]> find(String bucket, long slot) {
    return bucket(bucket).find(slot);
  }

  @Override
  public void add(String name, long slot, byte[] data) {
    Bucket.Entry entry = new Bucket.Entry(slot, data);
    Bucket bucket = bucket(name);
    bucket.add(entry);
    boolean due;
    synchronized (this) {
      unsaved.computeIfAbsent(name, key -> new ArrayList<>()).add(entry);
      unsavedBytes += data.length;
      due = unsavedBytes > MAX_UNSAVED_BYTES;
      unsavedBytes = due ? 0 : unsavedBytes;
    }
    if (due) {
      save();
    }
  }

  /** Makes some bytes all that a bucket holds. They are not kept in memory once they are saved. */
  public synchronized void replace(String name, byte[] data) {
    replaced.put(name, data);
  }

  /** What a bucket was last {@linkplain #replace replaced} with, by any process. */
  public byte @Nullable [] whole(String name) {
    synchronized (this) {
      if (replaced.containsKey(name)) {
        return replaced.get(name);
      }
    }
    return load(name).find(0).stream().findFirst().orElse(null);
  }

  /** Tells that an entry could not be decoded, though its checksum was right. */
  @Override
  public void reportDamage() {
    warn("the cache has damaged entries; they are computed again");
  }

  private Bucket bucket(String name) {
    Bucket known = buckets.get().getIfPresent(name);
    return known != null ? known : buckets.get().get(name, this::load);
  }

  private Bucket load(String name) {
    Digest key = key(name);
    Bucket bucket = new Bucket();
    try {
      Store source = readable ? store.join().orElse(null) : null;
      byte[] data = source == null ? null : source.read(key);
      if (data != null) {
        bucket = unpack(key, data);
        used.add(key);
      }
    } catch (StoreException e) {
      readable = false;
      writable = false;
      warn(e.getMessage() + "; going on without it");
    }
    synchronized (this) {
      unsaved.getOrDefault(name, List.of()).forEach(bucket::add);
    }
    return bucket;
  }

  private Bucket unpack(Digest key, byte[] data) {
    Bucket bucket = data.length == 0 ? new Bucket() : Bucket.unpack(key, data);
    if (bucket == null) {
      reportDamage();
    }
    return Objects.requireNonNullElseGet(bucket, Bucket::new);
  }

  /** Writes new entries to the store, merged with whatever other processes have put there. */
  public void save() {
    synchronized (saving) {
      Map<String, List<Bucket.Entry>> batch;
      Map<String, byte[]> replacements;
      synchronized (this) {
        replacements = replaced;
        replaced = new HashMap<>();
        batch = unsaved;
        unsaved = new HashMap<>();
        unsavedBytes = 0;
      }
      if (!batch.isEmpty() || !replacements.isEmpty()) {
        reopenIfDeleted();
      }
      // Caffeine weighs a bucket only when it is put.
      batch
          .keySet()
          .forEach(name -> buckets.get().asMap().computeIfPresent(name, (same, bucket) -> bucket));
      Map<Digest, UnaryOperator<byte[]>> updates = new ConcurrentHashMap<>();
      if (writable) {
        batch.entrySet().parallelStream()
            .forEach(bucket -> prepare(key(bucket.getKey()), bucket.getValue(), updates));
        replacements.forEach(
            (name, data) -> {
              Bucket whole = new Bucket();
              whole.add(new Bucket.Entry(0, data));
              // It is written again by most runs, and takes its room only once.
              byte[] packed = whole.pack(key(name), Deflater.NO_COMPRESSION);
              updates.put(key(name), stored -> packed);
            });
      }
      List<Digest> recentlyUsed = List.copyOf(used);
      recentlyUsed.forEach(used::remove);
      boolean due = !updates.isEmpty() || (!recentlyUsed.isEmpty() && !isDeleted());
      try {
        if (due && writable && store.join().isPresent()) {
          store.join().get().write(updates, recentlyUsed);
        }
      } catch (StoreException e) {
        writable = false;
        warn(e.getMessage() + "; new results are not saved");
      }
    }
  }

  /** Most buckets are new, and those are packed before the store is locked. */
  private void prepare(
      Digest key, List<Bucket.Entry> entries, Map<Digest, UnaryOperator<byte[]>> updates) {
    byte[] alone = used.contains(key) ? null : merge(key, new byte[0], entries);
    updates.put(
        key, stored -> alone != null && stored.length == 0 ? alone : merge(key, stored, entries));
  }

  private byte[] merge(Digest key, byte[] stored, List<Bucket.Entry> entries) {
    Bucket bucket = unpack(key, stored);
    entries.forEach(bucket::add);
    return bucket.pack(key);
  }

  private Digest key(String name) {
    return new Encoder().digest(rules).string(name).toDigest();
  }

  private void warn(String message) {
    if (warned.compareAndSet(false, true)) {
      warnings.accept(message);
    }
  }

  @Override
  public void close() {
    synchronized (saving) {
      save();
      closed = true;
      readable = false;
      writable = false;
      store.join().ifPresent(Store::close);
    }
  }
}
