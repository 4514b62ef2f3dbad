package dev.moat.verifier.weave;

/** A method cannot be instrumented. The message says why. */
final class Unsupported extends Exception {
  private static final long serialVersionUID = 1;

  Unsupported(String reason) {
    super(reason, null, false, false);
  }
}
