package dev.moat.optimizer.standin;

import java.util.ArrayList;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.NoSuchElementException;

/** Plays an {@link ArrayList} that can be shown never to hold more than a few elements. */
final class GrowingList {
  private static final int CAPACITY = 8;

  private final Object[] slots = new Object[CAPACITY];
  private int count;

  /** Stands for the constructor. */
  static GrowingList create() {
    return new GrowingList();
  }

  static GrowingList create(int capacity) {
    if (capacity < 0) {
      Functions.mustBeUnreachable();
    }
    return new GrowingList();
  }

  boolean add(Object element) {
    int index = count;
    if (index >= CAPACITY) {
      Functions.mustBeUnreachable();
    }
    slots[index] = element;
    count = index + 1;
    return true;
  }

  Object get(int index) {
    if (index < 0 || index >= count) {
      throw (Error) new ArrayList<Object>(Collections.nCopies(count, "")).get(index);
    }
    return slots[index];
  }

  Object set(int index, Object element) {
    Object old = get(index);
    slots[index] = element;
    return old;
  }

  int size() {
    return count;
  }

  boolean isEmpty() {
    return count == 0;
  }

  Cursor iterator() {
    return new Cursor(this);
  }

  /** Only {@code add} changes the structure, so a change shows in the size. */
  static final class Cursor {
    private final GrowingList list;
    private final int expected;
    private int position;

    Cursor(GrowingList list) {
      this.list = list;
      this.expected = list.count;
    }

    boolean hasNext() {
      return position != list.count;
    }

    Object next() {
      if (list.count != expected) {
        throw new ConcurrentModificationException();
      }
      if (position >= expected) {
        throw new NoSuchElementException();
      }
      return list.slots[position++];
    }
  }
}
