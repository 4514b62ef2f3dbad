package dev.moat.local.interpreter;

/** An interpretation exceeded its budget, or can no longer improve any verdict. */
final class InterpreterAborted extends RuntimeException {
  private static final long serialVersionUID = 1;

  InterpreterAborted() {
    super(null, null, false, false);
  }
}
