package dev.moat.bytecode;

/** How far an archive may unpack, so that a zip bomb ends in an error and not in a full heap. */
public final class ArchiveLimits {
  public static final int MEGABYTE = 1 << 20;
  public static final int MAX_CLASS_BYTES = 64 * MEGABYTE;
  public static final int MAX_MANIFEST_BYTES = MEGABYTE;
  public static final int MAX_NESTED_BYTES = 256 * MEGABYTE;
  public static final int MAX_NESTING = 4;

  /** For all entries together. The optimiser and the analysis may each hold a copy. */
  public static final long MAX_TOTAL_BYTES =
      Math.min(1024L * MEGABYTE, Runtime.getRuntime().maxMemory() / 3);

  /** What an entry counts for besides its name and its bytes, so that empty ones are not free. */
  public static final int ENTRY_BYTES = 512;

  /** The same for a nested archive, which takes a temporary file. */
  public static final int ARCHIVE_BYTES = 64 << 10;

  /** The cause to report of an archive that exceeds {@link #MAX_TOTAL_BYTES}. */
  public static final String TOO_LARGE =
      "unpacks to more than "
          + MAX_TOTAL_BYTES / MEGABYTE
          + " MB (the limit is 1024 MB, or a third of the heap, and each entry counts for "
          + ENTRY_BYTES
          + " bytes more)";

  private ArchiveLimits() {}

  /** Whether an entry is itself an archive, to be unpacked in turn. */
  public static boolean isArchive(String name) {
    return name.endsWith(".jar") || name.endsWith(".war");
  }
}
