package dev.moat.api;

import org.jspecify.annotations.Nullable;

/**
 * A statement of a method's Jimple, for a listing.
 *
 * @param label the number by which jumps name it, if any does
 * @param state that of the reference which it yields; null if it yields none
 * @param scope likewise. Of a reference that comes from outside the frame, both are the widest
 */
@ForMoatTools
public record ListedStatement(
    Position position,
    @Nullable Integer label,
    String text,
    @Nullable State state,
    @Nullable Scope scope) {}
