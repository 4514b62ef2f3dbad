package dev.moat.optimizer.context;

/**
 * Abandons a method that is being rewritten ahead of its turn, because it needs a member that
 * methods share. Which of them adds that member must not depend on the threads.
 */
public final class OutOfTurn extends RuntimeException {
  private static final long serialVersionUID = 1;

  public OutOfTurn() {
    super(null, null, false, false);
  }
}
