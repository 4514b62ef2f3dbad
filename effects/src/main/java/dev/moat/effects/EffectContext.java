package dev.moat.effects;

import dev.moat.callgraph.MethodContext;
import dev.moat.program.symbol.MethodRef;

/**
 * What gets an {@link EffectSummary}.
 *
 * @param complete whether it follows every virtual call, and leaves none pending for a caller
 */
record EffectContext(MethodContext context, boolean complete) {
  static EffectContext completeOf(MethodRef method) {
    return new EffectContext(MethodContext.of(method), true);
  }

  MethodRef method() {
    return context.method();
  }
}
