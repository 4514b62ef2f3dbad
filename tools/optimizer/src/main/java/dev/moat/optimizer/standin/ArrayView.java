package dev.moat.optimizer.standin;

import java.util.Objects;

/** Plays the lists of {@link java.util.Arrays#asList}. */
final class ArrayView {
  private final Object[] slots;

  private ArrayView(Object[] slots) {
    this.slots = slots;
  }

  static ArrayView asList(Object[] slots) {
    Objects.requireNonNull(slots);
    return new ArrayView(slots);
  }

  Object get(int index) {
    return slots[index];
  }

  int size() {
    return slots.length;
  }

  boolean isEmpty() {
    return slots.length == 0;
  }

  FixedList.Cursor iterator() {
    return new FixedList.Cursor(slots);
  }
}
