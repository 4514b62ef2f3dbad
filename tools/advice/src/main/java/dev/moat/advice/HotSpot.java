package dev.moat.advice;

import dev.moat.api.Position;
import dev.moat.api.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line of the inputs, charged with all bytes made there or in what it calls outside the inputs.
 *
 * @param position the instruction of the line that has the most bytes
 * @param share of all bytes in the profile, from 0 to 1
 * @param via what that instruction calls, such as {@code java.lang.String#format}; null if it
 *     allocates by itself
 * @param type the class with the most bytes there, if it is known
 * @param advice the most bytes first
 * @param escape the one step by which the instruction's object gets out, if it makes one that does
 * @param remark why nothing can be done; null if there is advice
 */
public record HotSpot(
    Position position,
    long bytes,
    double share,
    @Nullable String via,
    @Nullable String type,
    List<Advice> advice,
    Trace.@Nullable Step escape,
    @Nullable String remark) {}
