package dev.moat.server.query;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** A list of the JSON report. */
public enum Section {
  SITES,
  CAPTURES,
  METHODS,
  PROBLEMS;

  /** Its field in the report, and its route. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Set<Filter> filters() {
    return switch (this) {
      case SITES -> EnumSet.range(Filter.PACKAGE, Filter.STRATEGY);
      case CAPTURES -> {
        Set<Filter> filters = EnumSet.range(Filter.PACKAGE, Filter.LINE);
        filters.addAll(EnumSet.of(Filter.TYPE, Filter.LOOP));
        yield filters;
      }
      case METHODS -> EnumSet.range(Filter.PACKAGE, Filter.DESCRIPTOR);
      case PROBLEMS -> EnumSet.of(Filter.INPUT);
    };
  }
}
