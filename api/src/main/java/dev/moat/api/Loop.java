package dev.moat.api;

import java.util.Locale;

/** How the objects of one instruction follow each other within a call. */
public enum Loop {
  /** At most one is made. */
  NONE,
  /** Each is unreachable, dead locals aside, before the next is made, so one slot serves. */
  ITERATION,
  /** One may still be reachable when the next is made. */
  CARRIED;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** The word used in reports. */
  public String label() {
    return label;
  }
}
