package dev.moat.server.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.api.Loop;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.State;
import dev.moat.api.Strategy;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;

/** A query parameter that picks records, mostly by the field of the same name. */
public enum Filter {
  PACKAGE,
  CLASS,
  METHOD,
  DESCRIPTOR,
  OFFSET,
  FILE,
  LINE,
  KIND,
  TYPE,
  SCOPE,
  ROUTE,
  STATE,
  LOOP,
  IDENTITY,
  STRATEGY,
  INPUT;

  private final String label = name().toLowerCase(Locale.ROOT);

  public String label() {
    return label;
  }

  public boolean isNumeric() {
    return this == OFFSET || this == LINE;
  }

  /** The only values that make sense; empty if there is no such list. */
  public List<String> choices() {
    return switch (this) {
      case KIND -> labels(SiteVerdict.Kind.values(), SiteVerdict.Kind::label);
      case SCOPE -> labels(Scope.values(), Scope::label);
      case ROUTE -> labels(Route.values(), Route::label);
      case STATE -> labels(State.values(), State::label);
      case LOOP -> labels(Loop.values(), Loop::label);
      case STRATEGY -> labels(Strategy.values(), Strategy::label);
      case IDENTITY -> List.of("true", "false");
      default -> List.of();
    };
  }

  /** Visits each value that picks a record. A package holds its subpackages. */
  void forEachValue(JsonNode record, Consumer<String> action) {
    if (this == PACKAGE) {
      String name = record.path("class").asText();
      if (name.indexOf('.') < 0) {
        action.accept("");
      }
      for (int dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
        action.accept(name.substring(0, dot));
      }
    } else if (this == ROUTE) {
      record.path("routes").forEach(route -> action.accept(route.asText()));
    } else if (record.hasNonNull(label)) {
      action.accept(record.path(label).asText());
    }
  }

  private static <T> List<String> labels(T[] values, Function<T, String> label) {
    return Arrays.stream(values).map(label).toList();
  }
}
