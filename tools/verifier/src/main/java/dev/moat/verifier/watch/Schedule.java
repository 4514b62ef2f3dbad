package dev.moat.verifier.watch;

/**
 * Which objects of a site, or calls of a method, are watched. It goes by count and never by time,
 * so a deterministic program is sampled alike on every run.
 *
 * @param dense how many are all watched before only each power of two is
 * @param thorough whether each of those is worth a collection
 * @param everySite whether sites about which nothing is claimed are watched too
 */
public record Schedule(int dense, boolean thorough, boolean everySite) {
  /** Whether the one with an ordinal, counted from 1, is watched. */
  boolean watches(long ordinal) {
    return ordinal <= dense || Long.bitCount(ordinal) == 1;
  }

  /**
   * Whether it is worth a collection if a short walk does not find it: 1, 2, 4, 16, 64 and so on.
   */
  boolean collects(long ordinal) {
    if (thorough && ordinal <= dense) {
      return true;
    }
    return Long.bitCount(ordinal) == 1
        && (ordinal == 2 || Long.numberOfTrailingZeros(ordinal) % 2 == 0);
  }
}
