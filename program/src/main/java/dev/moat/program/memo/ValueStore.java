package dev.moat.program.memo;

import java.util.List;

/** Where the values of a {@link StoredMemo} lie. It may lose them, but never changes one. */
public interface ValueStore {
  void add(String page, long slot, byte[] value);

  /** What was added to a slot, newest first. */
  List<byte[]> find(String page, long slot);

  /** Tells that a value could not be decoded. */
  void reportDamage();
}
