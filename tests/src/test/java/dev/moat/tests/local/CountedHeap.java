package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Objects with reference counts. Any use of one that has been freed fails. */
final class CountedHeap {
  private final List<Cell> all = new ArrayList<>();

  /** The static fields, as an object that is never freed. */
  final Cell statics = new Cell(false);

  /** The retains and releases that were done. */
  long operations;

  /** An object or an array. */
  static final class Cell {
    final boolean counted;
    final Map<Object, Object> fields = new HashMap<>();

    /** For each field, the object whose count it owns. */
    final Map<Object, Cell> owned = new HashMap<>();

    int count = 1;
    boolean freed;

    Cell(boolean counted) {
      this.counted = counted;
    }
  }

  Cell allocate(boolean counted) {
    Cell cell = new Cell(counted);
    all.add(cell);
    return cell;
  }

  static <T> T use(T value) {
    assertFalse(value instanceof Cell cell && cell.freed, "an object is used after it was freed");
    return value;
  }

  void retain(Cell cell) {
    operations++;
    use(cell).count += cell.counted ? 1 : 0;
  }

  void release(Cell cell) {
    operations++;
    if (cell.counted && --use(cell).count == 0) {
      free(cell);
    }
  }

  void free(Cell cell) {
    use(cell).freed = true;
    cell.owned.values().forEach(this::release);
  }

  /** Stores a value, with the count that the field now owns, if any. */
  void store(Cell holder, Object field, Object value, Cell count) {
    use(holder).fields.put(field, value);
    Cell old = count == null ? holder.owned.remove(field) : holder.owned.put(field, count);
    if (old != null) {
      release(old);
    }
  }

  /** Nothing that the statics reach is freed. Without them, all that is left hangs on a cycle. */
  void audit() {
    reach(statics).forEach(CountedHeap::use);
    List.copyOf(statics.fields.keySet()).forEach(field -> store(statics, field, null, null));
    Set<Cell> left = all.stream().filter(cell -> !cell.freed).collect(Collectors.toSet());
    left.stream()
        .filter(cell -> reach(cell).contains(cell))
        .toList()
        .forEach(cyclic -> left.removeAll(reach(cyclic)));
    assertEquals(0, left.size(), "objects leak that no cycle holds");
  }

  private static Set<Cell> reach(Cell start) {
    Set<Cell> seen = new HashSet<>();
    Deque<Cell> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      for (Object value : pending.remove().fields.values()) {
        if (value instanceof Cell cell && seen.add(cell)) {
          pending.add(cell);
        }
      }
    }
    return seen;
  }
}
