package dev.moat.server.store;

import dev.moat.bytecode.ArchiveLimits;

/**
 * How much the service takes on.
 *
 * @param uploadBytes the body of one upload
 * @param unpackedBytes all entries of all its archives, nested ones included
 * @param entries the number of those entries
 * @param queue the jobs that wait or are still being uploaded
 * @param jobs the jobs in the store, finished or not
 * @param storedBytes the uploads and reports in the store
 * @param keepDays how long a finished job stays
 * @param jobSeconds how long a job may run, not counting its wait in the queue
 */
public record Limits(
    long uploadBytes,
    long unpackedBytes,
    int entries,
    int queue,
    int jobs,
    long storedBytes,
    int keepDays,
    int jobSeconds) {
  public static final long MEGABYTE = 1 << 20;

  /** The limits of a service that is given no others. Class files are held in the heap. */
  public static Limits standard() {
    long unpacked = ArchiveLimits.MAX_TOTAL_BYTES / MEGABYTE;
    return new Limits(
        256 * MEGABYTE, unpacked * MEGABYTE, 500_000, 64, 1000, 10_240 * MEGABYTE, 30, 1800);
  }

  /** A limit on size as messages give it. */
  public static String describe(long bytes) {
    return bytes % MEGABYTE == 0 ? bytes / MEGABYTE + " MB" : bytes + " bytes";
  }
}
