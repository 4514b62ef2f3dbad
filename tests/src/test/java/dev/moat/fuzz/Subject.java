package dev.moat.fuzz;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatCache;
import dev.moat.cache.EntryCache;
import dev.moat.cache.Store;
import dev.moat.program.codec.Digest;
import java.lang.reflect.Constructor;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.UnaryOperator;

/** The small program that models describe and that fills the cache. */
final class Subject {
  private Subject() {}

  /** The program itself. It calls little of the JDK, so that one analysis is quick. */
  static class Box {
    static Object last;
    Box next;
    Object[] items;

    native Object take(Object first, int count, Object[] rest);

    static Box wrap(Box inner) {
      Box box = new Box();
      box.next = inner;
      return box;
    }

    Object run(Box other, int turns) {
      for (int i = 0; i < turns; i++) {
        try {
          items = new Object[] {take(wrap(other), i, new Object[1]), other.run(this, i)};
        } catch (IllegalStateException e) {
          last = e;
        }
      }
      return wrap(this).next;
    }
  }

  private record MemoryStore(Map<Digest, byte[]> buckets) implements Store {
    @Override
    public byte[] read(Digest key) {
      return buckets.get(key);
    }

    @Override
    public void write(Map<Digest, UnaryOperator<byte[]>> updates, Collection<Digest> used) {
      updates.forEach(
          (key, update) -> buckets.put(key, update.apply(buckets.getOrDefault(key, new byte[0]))));
    }

    @Override
    public boolean isDeleted() {
      return false;
    }

    @Override
    public void close() {}
  }

  static MoatBuilder builder() {
    try {
      return Moat.builder()
          .threads(1)
          .input(Path.of(Box.class.getResource("Subject$Box.class").toURI()));
    } catch (URISyntaxException e) {
      throw new AssertionError(e);
    }
  }

  /** Analyses it method by method, and as a whole: each reads other entries of a cache. */
  static void analyze(Map<Digest, byte[]> buckets) {
    try (MoatCache cache = cacheOn(buckets);
        Moat moat = builder().cache(cache).open()) {
      moat.methods(Box.class.getName()).forEach(moat::analyze);
      moat.report();
    }
  }

  /** The stored shelves of a cache that has seen it, in the order of their keys. */
  static Map<Digest, byte[]> filledCache() {
    Map<Digest, byte[]> buckets =
        new ConcurrentSkipListMap<>(
            Comparator.comparingLong(Digest::high).thenComparingLong(Digest::low));
    analyze(buckets);
    return buckets;
  }

  private static MoatCache cacheOn(Map<Digest, byte[]> buckets) {
    try {
      Constructor<MoatCache> constructor = MoatCache.class.getDeclaredConstructor(EntryCache.class);
      constructor.setAccessible(true);
      return constructor.newInstance(
          new EntryCache(() -> new MemoryStore(buckets), new Digest(0, 0), warning -> {}));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
