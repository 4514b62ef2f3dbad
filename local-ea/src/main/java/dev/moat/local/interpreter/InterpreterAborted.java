package dev.moat.local.interpreter;

/** A run took more work than it may, or has nothing left to win. */
final class InterpreterAborted extends RuntimeException {
  private static final long serialVersionUID = 1;

  InterpreterAborted() {
    super(null, null, false, false);
  }
}
