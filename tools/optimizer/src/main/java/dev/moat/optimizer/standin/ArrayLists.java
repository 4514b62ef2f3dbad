package dev.moat.optimizer.standin;

import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The code that the passes for real lists put in, by {@code ListCode}. */
final class ArrayLists {
  /** A loop that fails early must not have asked for much memory. */
  private static final int MAX_CAPACITY = 1 << 16;

  private ArrayLists() {}

  /** Negative for anything but a plain list, since a subclass may do as it likes. */
  static int sizeOf(@Nullable Object list) {
    return list != null && list.getClass() == ArrayList.class ? ((ArrayList<?>) list).size() : -1;
  }

  static boolean hasNext(Object list, int index) {
    return index != ((ArrayList<?>) list).size();
  }

  /**
   * Plays the iterator of a list that may only have grown. Another thread may race with it and
   * shrink the list, and an iterator has only one exception for that.
   */
  static @Nullable Object next(Object list, int index, int expectedSize) {
    ArrayList<?> plain = (ArrayList<?>) list;
    if (plain.size() == expectedSize) {
      try {
        return plain.get(index);
      } catch (IndexOutOfBoundsException e) {
        if (index == expectedSize) {
          throw new NoSuchElementException();
        }
      }
    }
    throw new ConcurrentModificationException();
  }

  static Object withRoomFor(int count) {
    return count > 0 ? new ArrayList<>(Math.min(count, MAX_CAPACITY)) : new ArrayList<>();
  }
}
