package dev.moat.api;

import java.util.List;
import java.util.Set;

/**
 * What a method does with a reference parameter, <em>through that reference</em>: {@code f(x, x)}
 * may keep {@code x} through its other parameter.
 *
 * @param name {@code this}, or {@code pN} counting all declared parameters from 0
 * @param routes empty if the method leaves no new reference to it behind
 * @param contents the widest scope of anything loaded from it
 * @param storedIn the fields of parameters, of the result and of exceptions that it is put in, each
 *     by a shortest path such as {@code this.items[]} or {@code result.value}
 * @param state {@link State#NO_ESCAPE} only if no call at all receives it, inlined or not
 * @param effects what the method may do to it
 * @param contentEffects what it may do to anything loaded from it
 */
public record ParameterEscape(
    String name,
    Set<Route> routes,
    Scope contents,
    List<String> storedIn,
    State state,
    Set<Effect> effects,
    Set<Effect> contentEffects) {
  /** The widest scope of its routes. */
  public Scope scope() {
    return Scope.of(routes);
  }

  /** It is borrowed if its scope is the frame. */
  public Ownership ownership() {
    return routes.isEmpty() ? Ownership.BORROWED : Ownership.OWNED;
  }
}
