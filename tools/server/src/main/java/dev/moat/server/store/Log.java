package dev.moat.server.store;

import dev.moat.server.store.RefusedRequest.Reason;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.Consumer;

/** Tells the operator what went wrong, in more detail than a client may see. */
public record Log(Consumer<String> lines) {
  public void warn(String message) {
    lines.accept(message);
  }

  /** What a client is told of a failure. Paths and stack traces stay in the log. */
  public RefusedRequest explain(String subject, Throwable failure) {
    if (failure instanceof RefusedRequest refusal) {
      return refusal;
    }
    if (Thread.currentThread().isInterrupted()) {
      return new RefusedRequest(Reason.INTERRUPTED, "the service is stopping");
    }
    warn(subject + ": " + failure);
    if (isOutOfMemory(failure)) {
      return new RefusedRequest(
          Reason.OUT_OF_MEMORY, "out of memory; the service needs a larger heap for this");
    }
    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      return new RefusedRequest(
          Reason.STORE_FAILED, "the service cannot read or write its store; see its log");
    }
    Arrays.stream(failure.getStackTrace()).limit(20).forEach(frame -> warn("  at " + frame));
    return new RefusedRequest(
        Reason.FAULT,
        "a fault in Moat (" + failure.getClass().getName() + "); see the log of the service");
  }

  /** Whether memory ran out, here or on another thread that was waited for. */
  public static boolean isOutOfMemory(Throwable failure) {
    return failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError;
  }
}
