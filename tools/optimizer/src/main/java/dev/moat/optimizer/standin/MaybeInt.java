package dev.moat.optimizer.standin;

import java.util.OptionalInt;

/** Plays {@link OptionalInt}. */
final class MaybeInt {
  private final boolean present;
  private final int content;

  private MaybeInt(boolean present, int content) {
    this.present = present;
    this.content = content;
  }

  static MaybeInt empty() {
    return new MaybeInt(false, 0);
  }

  static MaybeInt of(int content) {
    return new MaybeInt(true, content);
  }

  boolean isPresent() {
    return present;
  }

  boolean isEmpty() {
    return !present;
  }

  int getAsInt() {
    return present ? content : OptionalInt.empty().getAsInt();
  }

  int orElse(int fallback) {
    return present ? content : fallback;
  }
}
