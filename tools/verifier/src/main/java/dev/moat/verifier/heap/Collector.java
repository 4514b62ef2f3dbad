package dev.moat.verifier.heap;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;

/**
 * Asks the garbage collector. A minor collection is cheap, and proves dead whatever it frees. Only
 * a full one proves that an object is alive.
 */
public final class Collector {
  private static final int CHUNK_BYTES = 64 << 10;
  private static final int MAX_CHUNKS = 256;

  private volatile boolean youngIsSmall = true;

  /** Keeps the JIT from removing the garbage. */
  @SuppressWarnings("UnusedVariable")
  private volatile byte[] garbage = {};

  /** No API asks for a minor collection, so this fills the young generation, if it is small. */
  public void minor() {
    Reference<Object> canary = new WeakReference<>(new Object());
    for (int i = 0; youngIsSmall && i < MAX_CHUNKS; i++) {
      garbage = new byte[CHUNK_BYTES];
      if (canary.refersTo(null)) {
        return;
      }
    }
    youngIsSmall = false;
  }

  /** Returns false if the JVM ignored the request. */
  public boolean full() {
    Reference<Object> canary = new WeakReference<>(new Object());
    System.gc();
    return canary.refersTo(null);
  }
}
