package dev.moat.api;

import java.util.Locale;

/** Whether a method keeps a parameter. */
public enum Ownership {
  /** It leaves no new reference to it behind. */
  BORROWED,
  /** It may store, return or throw it. */
  OWNED;

  private final String label = name().toLowerCase(Locale.ROOT);

  /** The word used in reports. */
  public String label() {
    return label;
  }
}
