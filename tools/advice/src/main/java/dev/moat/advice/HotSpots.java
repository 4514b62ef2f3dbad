package dev.moat.advice;

import java.util.List;

/**
 * A profile, charged to the inputs.
 *
 * @param total all bytes of the profile, also those with no frame in the inputs
 * @param lines the most bytes first
 */
public record HotSpots(long total, List<HotSpot> lines) {
  /** The bytes that are charged to a line. */
  public long charged() {
    return lines.stream().mapToLong(HotSpot::bytes).sum();
  }

  /** The bytes of the lines that have advice. */
  public long advised() {
    return lines.stream().filter(line -> !line.advice().isEmpty()).mapToLong(HotSpot::bytes).sum();
  }
}
