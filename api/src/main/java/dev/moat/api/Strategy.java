package dev.moat.api;

import java.util.Locale;

/** The cheapest place that will do for the objects of a site. */
public enum Strategy {
  /** Their fields can become local variables. */
  SCALAR,
  /** They need an address, but have a constant size and take one slot in the frame. */
  STACK,
  /** They die with the frame, but their size or count is known only at run time. */
  ARENA,
  /** They may outlive the frame. */
  HEAP;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** The word used in reports. */
  public String label() {
    return label;
  }
}
