package dev.moat.program;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.ClassFile;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the classes that have too many supertypes. Every lookup in a class walks its supertypes, so
 * a chain of thousands would cost its square. Those of the JDK are not followed.
 */
final class HierarchyLimits {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_SUPERTYPES = 1_000;

  private final Map<String, ClassFile> classes;
  private final Map<String, Extent> known = new HashMap<>();

  /**
   * What lies above a class.
   *
   * @param supertypes at least their number, which may count one for each path to it
   */
  private record Extent(int depth, int supertypes, @Nullable String excess) {
    static final Extent NONE = new Extent(0, 0, null);
  }

  HierarchyLimits(Map<String, ClassFile> classes) {
    this.classes = classes;
  }

  /** Takes a class after its parents, and tells what it has too much of, if anything. */
  @Nullable String add(String name) {
    int depth = 0;
    int supertypes = 0;
    String excess = null;
    for (String parent : requireNonNull(classes.get(name)).parents()) {
      Extent above = known.getOrDefault(parent, Extent.NONE);
      depth = Math.max(depth, above.depth() + 1);
      supertypes += above.supertypes() + 1;
      excess = excess != null ? excess : above.excess();
    }
    if (excess == null && depth > MAX_DEPTH) {
      excess = "its hierarchy is deeper than the limit of " + MAX_DEPTH;
    }
    if (excess == null && supertypes > MAX_SUPERTYPES) {
      supertypes = count(name);
      if (supertypes > MAX_SUPERTYPES) {
        excess = "it has more supertypes than the limit of " + MAX_SUPERTYPES;
      }
    }
    known.put(name, new Extent(depth, excess == null ? supertypes : 0, excess));
    return excess;
  }

  private int count(String name) {
    Set<String> seen = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>(Set.of(name));
    while (!pending.isEmpty() && seen.size() <= MAX_SUPERTYPES) {
      ClassFile file = classes.get(pending.remove());
      if (file != null) {
        file.parents().stream().filter(seen::add).forEach(pending::add);
      }
    }
    return seen.size();
  }
}
