package dev.moat.local.run;

/** A run took more work than it may, or has nothing left to win. */
final class Abandoned extends RuntimeException {
  private static final long serialVersionUID = 1;

  Abandoned() {
    super(null, null, false, false);
  }
}
