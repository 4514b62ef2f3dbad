package dev.moat.verifier.heap;

import java.lang.instrument.Instrumentation;
import java.util.Objects;

/** The program's heap as a whole: its roots, and the sizes of its objects. */
public final class Heap {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final Instrumentation instrumentation;

  public Heap(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** A walk from all that any code can reach without being given it: classes and threads. */
  public Walk fromGlobalRoots() {
    Walk walk = Walk.everywhere();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      walk.from(type);
      if (Internals.isInitialised(type)) {
        walk.fromStatics(type);
      }
    }
    // A class whose initialiser is still running has statics too.
    STACK.forEach(frame -> walk.fromStatics(frame.getDeclaringClass()));
    OtherThreads.all().forEach(walk::from);
    return walk;
  }

  public long sizeOf(Object object) {
    return instrumentation.getObjectSize(object);
  }

  /** The size of a string with its characters. */
  public long sizeWithText(String text) {
    long offset = ReferenceLayout.of(String.class).fields()[0];
    return sizeOf(text) + sizeOf(Objects.requireNonNull(Internals.read(text, offset)));
  }

  /** The size of a new array of several dimensions with its rows. */
  public long sizeWithRows(Object array) {
    long size = sizeOf(array);
    if (array instanceof Object[] rows && rows.length > 0 && rows[0] != null) {
      size += rows.length * sizeWithRows(rows[0]);
    }
    return size;
  }
}
