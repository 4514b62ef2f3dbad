package dev.moat.api;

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

  private final String label = name().toLowerCase(Locale.ROOT);

  static Scope of(Set<Route> routes) {
    Scope widest = FRAME;
    for (Route route : routes) {
      widest = route.scope().compareTo(widest) > 0 ? route.scope() : widest;
    }
    return widest;
  }

  /** The word used in reports. */
  public String label() {
    return label;
  }
}
