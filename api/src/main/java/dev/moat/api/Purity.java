package dev.moat.api;

import java.util.Locale;

/**
 * What a method, with all that it calls, does to memory. It says nothing of exceptions or endless
 * loops: see {@link MethodEffects#alwaysReturns}.
 */
public enum Purity {
  /** It reads and writes only what it made itself, and final fields. */
  PURE,
  /** It may also read other memory. */
  READ_ONLY,
  /**
   * It may write or lock other memory, read a volatile field, do input or output, or run unknown
   * code.
   */
  IMPURE;

  /** The word used in reports. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
