package dev.moat.api;

/**
 * An input, a model or a cache cannot be used. The message names it and gives the cause, and is
 * meant for users.
 */
public final class MoatException extends RuntimeException {
  private static final long serialVersionUID = 1;

  MoatException(Exception cause) {
    super(cause.getMessage(), cause);
  }
}
