package dev.moat.api;

import java.util.List;

/**
 * Sites whose objects can all be freed at once.
 *
 * @param ends where they can be, as for a {@link Lifetime}. If it is empty, they go when the call
 *     ends
 */
public record Arena<S>(List<S> sites, List<S> ends) {}
