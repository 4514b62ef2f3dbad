package dev.moat.server.query;

import com.google.common.base.CaseFormat;
import java.util.EnumSet;
import java.util.Set;

/** A list of the JSON report. */
public enum Section {
  SITES,
  CAPTURES,
  CONDITIONAL_CAPTURES,
  METHODS,
  PROBLEMS;

  /** Its field in the report, and its route. */
  public String label() {
    return CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.LOWER_CAMEL, name());
  }

  public Set<Filter> filters() {
    return switch (this) {
      case SITES -> EnumSet.range(Filter.PACKAGE, Filter.STRATEGY);
      case CAPTURES, CONDITIONAL_CAPTURES -> {
        Set<Filter> filters = EnumSet.range(Filter.PACKAGE, Filter.LINE);
        filters.addAll(EnumSet.of(Filter.TYPE, Filter.LOOP));
        yield filters;
      }
      case METHODS -> EnumSet.range(Filter.PACKAGE, Filter.DESCRIPTOR);
      case PROBLEMS -> EnumSet.of(Filter.INPUT);
    };
  }
}
