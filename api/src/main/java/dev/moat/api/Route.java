package dev.moat.api;

import java.util.Locale;

/** A way out of a call. The constants are in alphabetical order. */
public enum Route {
  /** It has a finalizer, or is held by an object that has one. */
  FINALIZER(Scope.GLOBAL),
  /** The analysis reached one of its bounds and stopped following it. */
  LIMIT(Scope.GLOBAL),
  /** It reaches native code that has no model, a method handle or a variable handle. */
  NATIVE(Scope.GLOBAL),
  /** It is stored in an object that the caller passed in. */
  PARAM(Scope.CALLER),
  /** It is the result, or is held by the result. */
  RETURN(Scope.CALLER),
  /** It is stored in a static field, or in an object that is already shared. */
  STATIC(Scope.GLOBAL),
  /** It is handed to another thread. */
  THREAD(Scope.GLOBAL),
  /** It is thrown, or is held by an exception. */
  THROW(Scope.CALLER),
  /** It is passed to a call that may run unknown code. */
  UNKNOWN_CALL(Scope.GLOBAL);

  private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

  private final Scope scope;

  Route(Scope scope) {
    this.scope = scope;
  }

  /** How far an object gets by this route. */
  public Scope scope() {
    return scope;
  }

  /** The word used in reports, such as {@code unknown-call}. */
  public String label() {
    return label;
  }
}
