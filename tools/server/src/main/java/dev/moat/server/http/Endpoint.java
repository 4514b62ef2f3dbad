package dev.moat.server.http;

import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.util.List;

/**
 * One route.
 *
 * @param parameters all that its query may have
 */
record Endpoint(HandlerType method, String path, List<String> parameters, Action action) {
  interface Action {
    void answer(Context request, Parameters query) throws IOException;
  }

  static Endpoint get(String path, List<String> parameters, Action action) {
    return new Endpoint(HandlerType.GET, path, parameters, action);
  }
}
