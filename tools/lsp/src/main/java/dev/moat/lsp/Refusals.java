package dev.moat.lsp;

import com.google.common.base.Throwables;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.util.stream.Stream;
import org.eclipse.lsp4j.jsonrpc.MessageConsumer;
import org.eclipse.lsp4j.jsonrpc.RemoteEndpoint;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseMessage;
import org.jspecify.annotations.Nullable;

/** Answers a client's mistake with the protocol's code for it, and no stack trace. */
final class Refusals {
  private Refusals() {}

  /** LSP4J leaves null in a field that the client left out, even if the protocol demands it. */
  static <T> T required(@Nullable T value, String name) {
    if (value == null) {
      throw new ResponseErrorException(
          new ResponseError(ResponseErrorCode.InvalidParams, name + " is missing", null));
    }
    return value;
  }

  /** The error for a request that threw. */
  static ResponseError of(Throwable thrown) {
    Throwable cause = Throwables.getRootCause(thrown);
    if (cause instanceof ResponseErrorException refusal) {
      return refusal.getResponseError();
    }
    return isUnimplemented(cause)
        ? new ResponseError(ResponseErrorCode.MethodNotFound, "the server has no such method", null)
        : RemoteEndpoint.DEFAULT_EXCEPTION_HANDLER.apply(thrown);
  }

  /** LSP4J calls a value of the wrong type a parse error, and sends the exception along. */
  static MessageConsumer plainly(MessageConsumer next) {
    return message -> {
      if (message instanceof ResponseMessage response
          && response.getError() != null
          && response.getError().getData() instanceof Throwable thrown) {
        response.setError(
            thrown instanceof JsonParseException
                    && !(Throwables.getRootCause(thrown) instanceof IOException)
                ? new ResponseError(
                    ResponseErrorCode.InvalidParams, "a parameter has the wrong type", null)
                : new ResponseError(ResponseErrorCode.ParseError, "the message is not JSON", null));
      }
      next.consume(message);
    };
  }

  /** The default methods of LSP4J's services throw this. */
  private static boolean isUnimplemented(Throwable cause) {
    return cause instanceof UnsupportedOperationException
        && Stream.of(cause.getStackTrace())
            .limit(1)
            .anyMatch(frame -> frame.getClassName().startsWith("org.eclipse.lsp4j.services."));
  }
}
