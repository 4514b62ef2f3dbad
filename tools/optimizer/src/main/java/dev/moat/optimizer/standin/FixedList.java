package dev.moat.optimizer.standin;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;

/** Plays the lists of {@link List#of}. */
final class FixedList {
  private final Object[] slots;

  private FixedList(Object... slots) {
    this.slots = slots;
  }

  static FixedList of(Object a) {
    return new FixedList(requireNonNull(a));
  }

  static FixedList of(Object a, Object b) {
    return new FixedList(requireNonNull(a), requireNonNull(b));
  }

  static FixedList of(Object a, Object b, Object c) {
    return new FixedList(requireNonNull(a), requireNonNull(b), requireNonNull(c));
  }

  static FixedList of(Object a, Object b, Object c, Object d) {
    return new FixedList(
        requireNonNull(a), requireNonNull(b), requireNonNull(c), requireNonNull(d));
  }

  static FixedList of(Object a, Object b, Object c, Object d, Object e) {
    return new FixedList(
        requireNonNull(a),
        requireNonNull(b),
        requireNonNull(c),
        requireNonNull(d),
        requireNonNull(e));
  }

  Object get(int index) {
    if (index < 0 || index >= slots.length) {
      throw (Error) List.of(Collections.nCopies(slots.length, "").toArray()).get(index);
    }
    return slots[index];
  }

  int size() {
    return slots.length;
  }

  boolean isEmpty() {
    return slots.length == 0;
  }

  Cursor iterator() {
    return new Cursor(slots);
  }

  /** Walks an array. */
  static final class Cursor {
    private final Object[] slots;
    private int position;

    Cursor(Object[] slots) {
      this.slots = slots;
    }

    boolean hasNext() {
      return position < slots.length;
    }

    Object next() {
      if (position >= slots.length) {
        throw new NoSuchElementException();
      }
      return slots[position++];
    }
  }
}
