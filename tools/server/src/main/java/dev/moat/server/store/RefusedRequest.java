package dev.moat.server.store;

import java.util.Locale;

/** Why a request or a job cannot be done. The client sees the reason and the message. */
public final class RefusedRequest extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** A cause that clients can act on, with its HTTP status. */
  public enum Reason {
    BAD_REQUEST(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    NOT_DONE(409),
    FINISHED(409),
    STALE(409),
    STORE_FULL(409),
    TOO_LARGE(413),
    NOT_MULTIPART(415),
    BAD_INPUT(422),
    QUEUE_FULL(429),
    BUSY(429),
    TIME_LIMIT(422),
    FAULT(500),
    STORE_FAILED(500),
    INTERRUPTED(503),
    OUT_OF_MEMORY(503);

    private final int status;

    Reason(int status) {
      this.status = status;
    }

    public int status() {
      return status;
    }

    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** The one form of an error, in a response and in a failed job. */
  public record Detail(String code, String message) {}

  private final Reason reason;

  public RefusedRequest(Reason reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }

  public Detail detail() {
    return new Detail(reason.code(), String.valueOf(getMessage()));
  }
}
