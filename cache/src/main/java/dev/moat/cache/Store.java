package dev.moat.cache;

import dev.moat.program.codec.Digest;
import java.util.Collection;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Lasting storage for buckets. Several processes may use one store at once. */
public interface Store extends AutoCloseable {
  /** The bytes under a key, or null if there are none. */
  byte @Nullable [] read(Digest key) throws StoreException;

  /**
   * In one atomic step, replaces the bytes under some keys and marks others as used. It may then
   * evict what was used least recently.
   *
   * @param updates each is given the present bytes, which are empty if there are none
   */
  void write(Map<Digest, UnaryOperator<byte[]>> updates, Collection<Digest> used)
      throws StoreException;

  /** Whether the storage was deleted or replaced since it was opened, so that it keeps nothing. */
  boolean isDeleted();

  @Override
  void close();
}
