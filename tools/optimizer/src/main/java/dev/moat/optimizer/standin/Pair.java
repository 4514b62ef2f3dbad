package dev.moat.optimizer.standin;

import java.util.Objects;

/** Plays the entries of {@link java.util.Map#entry}. */
final class Pair {
  private final Object key;
  private final Object value;

  private Pair(Object key, Object value) {
    this.key = key;
    this.value = value;
  }

  static Pair entry(Object key, Object value) {
    return new Pair(Objects.requireNonNull(key), Objects.requireNonNull(value));
  }

  Object getKey() {
    return key;
  }

  Object getValue() {
    return value;
  }
}
