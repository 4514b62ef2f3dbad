package dev.moat.server.job;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.lang.ref.SoftReference;
import java.util.List;

/**
 * Makes the job that fills the heap the one that fails. Left alone, the collector would first stall
 * every client, and the error would then strike whichever thread allocates next.
 *
 * <p>So a job ends once what it keeps nearly fills the old generation. For a sudden rise there is a
 * softly held block: the JVM clears it before it gives up, the allocating thread gets its room, and
 * the job finds it gone.
 */
final class HeapReserve {
  private static final int BYTES = (int) Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);
  private static final double FULL = 0.95;

  /** Young pools, where a full one means nothing, support no threshold. */
  private static final List<MemoryPoolMXBean> OLD =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
          .toList();

  private final SoftReference<byte[]> reserve = new SoftReference<>(new byte[BYTES]);

  /** Also marks the reserve as in use, which keeps it while there is other room. */
  boolean isSpent() {
    if (reserve.get() == null) {
      return true;
    }
    if (!wasFullAtLastCollection()) {
      return false;
    }
    // That collection may have been partial, or have run during an earlier job.
    System.gc();
    return wasFullAtLastCollection();
  }

  private static boolean wasFullAtLastCollection() {
    for (MemoryPoolMXBean pool : OLD) {
      MemoryUsage usage = pool.getCollectionUsage();
      if (usage != null && usage.getMax() > 0 && usage.getUsed() > FULL * usage.getMax()) {
        return true;
      }
    }
    return false;
  }
}
