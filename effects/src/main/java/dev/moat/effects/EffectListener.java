package dev.moat.effects;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Receives what {@link EffectRules} finds at one instruction, and supplies the callees' summaries.
 */
interface EffectListener {
  EffectSummary summary(EffectContext callee);

  /**
   * The instruction may have an effect on some objects.
   *
   * @param callee the one that has it; null if the instruction itself does
   */
  void effect(SideEffect effect, ObjectPaths on, @Nullable EffectContext callee);

  void unknown(Supplier<String> why);

  void pending(EffectSummary.Pending call, List<ObjectPaths> arguments);
}
