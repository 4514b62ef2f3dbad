package dev.moat.optimizer.ir;

/** Abandons a rewrite that is not safe, or does not pay. The message is the cause, for the log. */
public final class Bailout extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Bailout(String cause) {
    super(cause, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
