package dev.moat.effects;

import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.MethodRef;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a call may do to objects that it did not make. It only grows, until its solver ends. */
final class EffectSummary {
  private static final int MAX_EFFECTS = 400;
  private static final int MAX_PENDING_CALLS = 64;

  final Map<SideEffect, ObjectPaths> effects = new HashMap<>();

  /** The calls whose receiver comes from a caller, each with its arguments. */
  final Map<Pending, List<ObjectPaths>> pending = new HashMap<>();

  /**
   * A virtual call.
   *
   * @param source its instruction, if type flow may know its receivers
   */
  record Pending(MethodRef method, List<CallId> source) {}

  static EffectSummary unknown() {
    EffectSummary summary = new EffectSummary();
    summary.add(SideEffect.UNKNOWN, ObjectPaths.SHARED);
    return summary;
  }

  /** Unknown code may do anything, so such a summary holds nothing else. */
  boolean isUnknown() {
    return effects.containsKey(SideEffect.UNKNOWN);
  }

  /** Tells whether that is new. */
  boolean add(SideEffect effect, ObjectPaths on) {
    if (on.isEmpty() || isUnknown()) {
      return false;
    }
    ObjectPaths before = effects.get(effect);
    if (effect.equals(SideEffect.UNKNOWN) || (before == null && effects.size() == MAX_EFFECTS)) {
      effects.clear();
      pending.clear();
      effects.put(SideEffect.UNKNOWN, ObjectPaths.SHARED);
      return true;
    }
    return !effects.merge(effect, on, ObjectPaths::union).equals(before);
  }

  boolean add(Pending call, List<ObjectPaths> arguments) {
    List<ObjectPaths> before = pending.get(call);
    if (isUnknown() || (before == null && pending.size() == MAX_PENDING_CALLS)) {
      return add(SideEffect.UNKNOWN, ObjectPaths.SHARED);
    }
    return !pending.merge(call, arguments, EffectSummary::union).equals(before);
  }

  boolean addAll(EffectSummary other) {
    boolean grown = false;
    for (Map.Entry<SideEffect, ObjectPaths> effect : other.effects.entrySet()) {
      grown |= add(effect.getKey(), effect.getValue());
    }
    for (Map.Entry<Pending, List<ObjectPaths>> call : other.pending.entrySet()) {
      grown |= add(call.getKey(), call.getValue());
    }
    return grown;
  }

  private static List<ObjectPaths> union(List<ObjectPaths> first, List<ObjectPaths> second) {
    return IntStream.range(0, first.size())
        .mapToObj(i -> first.get(i).union(second.get(i)))
        .toList();
  }
}
