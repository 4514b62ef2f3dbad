package dev.moat.server.http;

import dev.moat.server.store.Json;
import dev.moat.server.store.Log;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Gives every error one form, whether a route, Javalin or Jetty finds it. */
final class Errors {
  static final String JSON = "application/json";

  record Body(RefusedRequest.Detail error) {}

  private Errors() {}

  static void install(JavalinConfig config) {
    config.routes.exception(RefusedRequest.class, Errors::answer);
    config.routes.exception(HttpResponseException.class, Errors::noRoute);
    config.jetty.modifyServer(server -> server.setErrorHandler(Errors::malformed));
    config.jetty.modifyServletContextHandler(context -> context.setErrorHandler(Errors::malformed));
  }

  /** Runs a route, so that whatever it throws, errors included, fails that request alone. */
  static void run(Endpoint endpoint, Context request, Log log) {
    try {
      endpoint.action().answer(request, new Parameters(request, endpoint.parameters()));
    } catch (IOException | RuntimeException | Error e) {
      throw log.explain(request.method().name() + " " + request.path(), e);
    }
  }

  private static void answer(RefusedRequest refusal, Context request) {
    switch (refusal.reason()) {
      case UNAUTHORIZED -> request.header("WWW-Authenticate", "Bearer");
      case QUEUE_FULL, BUSY -> request.header("Retry-After", "1");
      default -> {}
    }
    request
        .status(refusal.reason().status())
        .contentType(JSON)
        .result(Json.write(new Body(refusal.detail())));
  }

  private static void noRoute(HttpResponseException error, Context request) {
    Reason reason = Reason.NOT_FOUND;
    if (error.getStatus() == HttpStatus.METHOD_NOT_ALLOWED_405) {
      reason = Reason.METHOD_NOT_ALLOWED;
      request.header("Allow", String.join(", ", error.getDetails().values()));
    }
    String route = request.method().name() + " " + request.path();
    answer(
        new RefusedRequest(reason, "there is no route " + route + "; see /openapi.json"), request);
  }

  /** Answers what never reaches a route, such as a bad request line or too long a header. */
  private static boolean malformed(Request request, Response response, Callback callback) {
    int status = response.getStatus();
    Reason reason = HttpStatus.isServerError(status) ? Reason.FAULT : Reason.BAD_REQUEST;
    Body body = new Body(new RefusedRequest(reason, HttpStatus.getMessage(status)).detail());
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, JSON);
    response.write(true, ByteBuffer.wrap(Json.write(body)), callback);
    return true;
  }
}
