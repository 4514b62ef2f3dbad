package dev.moat.api;

import java.util.Comparator;
import java.util.Locale;
import java.util.Set;

/** How far an object gets, from the narrowest to the widest. */
public enum Scope {
  /** It is unreachable once the call ends, and no other thread reaches it. */
  FRAME,
  /** It gets out only through the result, an exception or an object that the caller passed in. */
  CALLER,
  /** Anything else, or not known. */
  GLOBAL;

  static Scope of(Set<Route> routes) {
    return routes.stream().map(Route::scope).max(Comparator.naturalOrder()).orElse(FRAME);
  }

  /** The word used in reports. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
