package dev.moat.effects.identity;

import dev.moat.program.symbol.MethodRef;

/** Ends the proof of {@link Reflexivity}, on a path where it fails. The message says why. */
final class Refuted extends RuntimeException {
  private static final long serialVersionUID = 1;

  Refuted(String why) {
    super(why, null, false, false);
  }

  static Refuted notFollowed(MethodRef method) {
    return new Refuted("calls " + method.shortName() + ", which is not followed");
  }
}
