package dev.moat.optimizer.ir;

/** A rewrite cannot be done safely, or is not worth it. The message is the cause, for the log. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Refusal(String cause) {
    super(cause, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
