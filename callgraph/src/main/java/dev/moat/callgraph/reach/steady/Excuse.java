package dev.moat.callgraph.reach.steady;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;

/**
 * Why a warm program does not run some instruction.
 *
 * @param subject the field that is filled or grows, or else the method that is not run
 */
public record Excuse(Kind kind, String subject) {
  /** The sort of cause. */
  public enum Kind {
    GROWTH,
    FIRST_USE,
    TREE_BIN,
    CONTENTION,
    LOGGING,
    VIRTUAL_THREAD,
    ASSERTION,
    UNSEEN_OVERRIDE,
    OTHER_KEY
  }

  static Excuse of(Kind kind, FieldRef field) {
    return new Excuse(kind, Types.display(field.owner()) + "#" + field.name());
  }

  public static Excuse of(Kind kind, MethodRef method) {
    return new Excuse(kind, Types.display(method.owner()) + "#" + method.name());
  }
}
