package dev.moat.verifier.format;

import java.util.Locale;

/** A kind of verdict that a run can contradict. */
public enum Claim {
  /** The objects of a site do not outlive their call, and no other thread reaches them. */
  FRAME,
  /** The same, for the objects that an origin makes during a call. */
  CAPTURE,
  /** A method leaves no new reference to a parameter behind. */
  BORROWED,
  /** An object is unreachable, dead locals aside, before its site runs again in the same call. */
  ITERATION,
  /** A site runs at most once in a call. */
  ONCE,
  /** As {@link #FRAME} or {@link #CAPTURE}, for as long as some conditions have held. */
  CONDITIONAL,
  /** A site never runs. */
  UNREACHABLE;

  /** The word used in reports. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static Claim of(Fields record) {
    for (Claim claim : values()) {
      if (claim.label().equals(record.text("claim"))) {
        return claim;
      }
    }
    throw new BadFileException(record.file(), "no such claim: " + record.text("claim"));
  }
}
