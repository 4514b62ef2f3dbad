package dev.moat.optimizer;

/** An input cannot be used. The message names the file and the cause. */
public final class OptimizerException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public OptimizerException(String message) {
    super(message);
  }

  public OptimizerException(String message, Throwable cause) {
    super(message, cause);
  }
}
