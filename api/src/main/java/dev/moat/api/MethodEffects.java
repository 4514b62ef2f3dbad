package dev.moat.api;

import dev.moat.effects.EffectAnalysis;
import java.util.List;

/**
 * What a method or a call may do to memory that it did not make. Each list is sorted, and is {@code
 * ["*"]} if unknown code may run.
 *
 * @param reads the fields that are not final, such as {@code a.B#count}; {@code []} stands for the
 *     elements of arrays
 * @param writes the same for writes. A constructor writes the fields of its object
 * @param modifies the objects that are written or synchronised on: {@code this} or {@code pN},
 *     {@code pN.*} for what that leads to at any time during the call, and {@code *} for a static
 *     field or any other object
 * @param alwaysReturns whether it is sure neither to throw nor to run for ever. Errors of the JVM,
 *     such as linkage errors, do not count
 */
public record MethodEffects(
    Purity purity,
    List<String> reads,
    List<String> writes,
    List<String> modifies,
    boolean alwaysReturns) {
  static MethodEffects of(EffectAnalysis.Outcome found) {
    return new MethodEffects(
        Purity.valueOf(found.grade().name()),
        found.reads(),
        found.writes(),
        found.modifies(),
        found.alwaysReturns());
  }
}
