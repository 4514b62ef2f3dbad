package dev.moat.verifier.heap;

import java.lang.ref.Reference;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A breadth-first walk along references, within a budget. What it finds is reachable for certain.
 * It never enters the agent's own objects. It holds all that it has seen, so it must be out of
 * reach before a collection.
 */
public final class Walk {
  /** Marks a root that nothing has been seen to refer to. */
  private static final Object NOBODY = new Object();

  private static final String FINALIZER = "java.lang.ref.Finalizer";

  private final IdentityHashMap<Object, Object> holders = new IdentityHashMap<>();
  private final Queue<Object> queue = new ArrayDeque<>();
  private final boolean throughHubs;
  private final long budget;
  private long steps;
  private boolean complete = true;
  private boolean avoidsCollector;

  /** Stands for the static fields of a class as a holder. */
  private record Statics(Class<?> type) {}

  /** Stands for a holder outside the heap. */
  private record Outside(String description) {}

  private Walk(long budget, boolean throughHubs) {
    this.budget = budget;
    this.throughHubs = throughHubs;
  }

  /** A walk that reads at most so many references, and stops at classes and their loaders. */
  public static Walk near(long budget) {
    return new Walk(budget, false);
  }

  /** A walk that stops at nothing. */
  public static Walk everywhere() {
    return new Walk(Long.MAX_VALUE, true);
  }

  /**
   * Makes it stop at what the JVM links into the heap of its own accord: the record of an object
   * that has a finalizer, and a cleared reference, which may have been put on a queue.
   */
  public Walk avoidingTheCollector() {
    avoidsCollector = true;
    return this;
  }

  /** Starts from an object, without counting that as a reference to it. */
  public void from(@Nullable Object root) {
    if (root != null && holders.putIfAbsent(root, NOBODY) == null) {
      queue.add(root);
    }
  }

  /** Starts from an object that something outside the heap refers to. */
  public void fromHeld(@Nullable Object root, String holder) {
    reach(root, new Outside(holder));
  }

  public void fromStatics(Class<?> type) {
    queue.add(new Statics(type));
  }

  public Walk run() {
    while (!queue.isEmpty() && steps < budget) {
      Object next = queue.remove();
      if (next instanceof Object[] array) {
        for (int i = 0; i < array.length && steps < budget; i++) {
          reach(array[i], array);
        }
      } else if (next instanceof Statics statics) {
        ReferenceLayout layout = ReferenceLayout.of(statics.type());
        scan(statics.type(), layout, layout.statics(), statics);
      } else if (!avoidsCollector || !isLinkedByCollector(next)) {
        ReferenceLayout layout = ReferenceLayout.of(next.getClass());
        if (throughHubs || !layout.hub()) {
          scan(next, layout, layout.fields(), next);
        }
      }
    }
    return this;
  }

  /** How many references it read. */
  public long steps() {
    return steps;
  }

  /** Whether it saw all that its roots lead to. */
  public boolean isComplete() {
    return complete && throughHubs && !avoidsCollector;
  }

  /** Whether an object is a root, or was reached from one. */
  public boolean saw(@Nullable Object object) {
    return object != null && holders.containsKey(object);
  }

  /** Whether something was seen to refer to an object. */
  public boolean sawReferenceTo(Object object) {
    return holders.getOrDefault(object, NOBODY) != NOBODY;
  }

  /** What refers to an object that it saw, in words. */
  public String describeHolder(@Nullable Object object) {
    Object holder = holders.get(object);
    if (holder instanceof Statics statics) {
      return "a static field of " + statics.type().getName();
    }
    if (holder instanceof Outside outside) {
      return outside.description();
    }
    return holder == null || holder == NOBODY
        ? "an argument"
        : "a reachable " + holder.getClass().getTypeName();
  }

  private static boolean isLinkedByCollector(Object object) {
    return object instanceof Reference<?> reference
        && (reference.refersTo(null) || reference.getClass().getName().equals(FINALIZER));
  }

  private void scan(Object base, ReferenceLayout layout, long[] offsets, Object holder) {
    complete &= layout.whole();
    for (long offset : offsets) {
      reach(Internals.read(base, offset), holder);
    }
  }

  private void reach(@Nullable Object object, Object holder) {
    steps++;
    if (object == null) {
      return;
    }
    Object known = holders.putIfAbsent(object, holder);
    if (known == null) {
      queue.add(object);
    } else if (known == NOBODY) {
      holders.put(object, holder);
    }
  }
}
