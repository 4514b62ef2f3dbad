package dev.moat.lsp.notes;

import static java.util.stream.Collectors.joining;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import dev.moat.api.Route;
import java.util.Set;

/** The short forms of names. */
final class Words {
  private Words() {}

  /** A type without its package. */
  static String type(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  static String method(MethodId method) {
    return type(method.className()) + "." + method.name();
  }

  /** Such as {@code B.run (B.java:7)}, for a place that cannot be linked to. */
  static String place(Position position) {
    return method(position.method())
        + (position.file() == null || position.line() == null
            ? ""
            : " (" + position.file() + ":" + position.line() + ")");
  }

  static String routes(Set<Route> routes) {
    return routes.stream().sorted().map(Route::label).collect(joining(", "));
  }
}
