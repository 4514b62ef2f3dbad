package dev.moat.effects;

import com.google.common.collect.Sets;
import dev.moat.program.symbol.FieldRef;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A set of objects that a method did not make, named so that a caller can find them among its own.
 *
 * <pre>{@code
 * for (Node n = this.head; n != null; n = n.next) n.item.seen = true;
 * // writes what "item" holds, of whatever "head" and "next" lead to from "this"
 * }</pre>
 *
 * @param shared whether it may hold objects that no parameter is known to lead to
 * @param paths for each way to end, the fields that may be followed before, in any order and number
 */
record ObjectPaths(boolean shared, Map<End, Set<FieldRef>> paths) {
  static final ObjectPaths NONE = new ObjectPaths(false, Map.of());
  static final ObjectPaths SHARED = new ObjectPaths(true, Map.of());

  /**
   * The two ends of an access path.
   *
   * @param parameter counts the receiver
   * @param last the last field; null for the parameter itself
   */
  record End(int parameter, @Nullable FieldRef last) {}

  static ObjectPaths of(int parameter) {
    return new ObjectPaths(false, Map.of(new End(parameter, null), Set.of()));
  }

  boolean isEmpty() {
    return !shared && paths.isEmpty();
  }

  ObjectPaths union(ObjectPaths other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    Map<End, Set<FieldRef>> all = new HashMap<>(paths);
    other.paths.forEach((end, via) -> all.merge(end, via, ObjectPaths::union));
    return new ObjectPaths(shared || other.shared, all);
  }

  /** What one field holds, of all that some others lead to from these objects. */
  ObjectPaths then(Set<FieldRef> via, FieldRef last) {
    Map<End, Set<FieldRef>> longer = new HashMap<>();
    paths.forEach(
        (end, before) -> {
          Set<FieldRef> all = union(before, via);
          longer.merge(
              new End(end.parameter(), last),
              end.last() == null ? all : union(all, Set.of(end.last())),
              ObjectPaths::union);
        });
    return new ObjectPaths(shared, longer);
  }

  private static Set<FieldRef> union(Set<FieldRef> first, Set<FieldRef> second) {
    return first.containsAll(second) ? first : Set.copyOf(Sets.union(first, second));
  }
}
