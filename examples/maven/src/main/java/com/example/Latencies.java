package com.example;

import dev.moat.annotations.NoAllocation;
import dev.moat.annotations.NoEscape;

/** Counts how long requests take, in powers of two. Every request passes through here. */
public final class Latencies {
  private final long[] buckets = new long[Long.SIZE];

  // Change long to Long, and "mvn verify" fails.
  private long total = 0L;

  /** The exception and its message are allocated on a path that only throws, which is exempt. */
  @NoAllocation
  public void record(long nanos) {
    if (nanos < 0) {
      throw new IllegalArgumentException("a negative time: " + nanos);
    }
    count(nanos);
  }

  /** The caller may use the array again, since it is not kept. */
  public void copyTo(@NoEscape long[] snapshot) {
    System.arraycopy(buckets, 0, snapshot, 0, buckets.length);
  }

  public long total() {
    return total;
  }

  private void count(long nanos) {
    buckets[Long.SIZE - Long.numberOfLeadingZeros(nanos)]++;
    total += nanos;
  }
}
