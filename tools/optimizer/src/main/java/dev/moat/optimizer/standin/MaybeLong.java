package dev.moat.optimizer.standin;

import java.util.OptionalLong;

/** Plays {@link OptionalLong}. */
final class MaybeLong {
  private final boolean present;
  private final long content;

  private MaybeLong(boolean present, long content) {
    this.present = present;
    this.content = content;
  }

  static MaybeLong empty() {
    return new MaybeLong(false, 0);
  }

  static MaybeLong of(long content) {
    return new MaybeLong(true, content);
  }

  boolean isPresent() {
    return present;
  }

  boolean isEmpty() {
    return !present;
  }

  long getAsLong() {
    return present ? content : OptionalLong.empty().getAsLong();
  }

  long orElse(long fallback) {
    return present ? content : fallback;
  }
}
