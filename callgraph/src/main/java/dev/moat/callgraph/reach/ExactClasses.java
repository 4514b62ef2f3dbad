package dev.moat.callgraph.reach;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * A reference that is null or an object of one of a few exact classes. Any other value is basic.
 */
final class ExactClasses extends BasicValue {
  private static final Type KNOWN = Type.getObjectType("known");
  private static final int MAX_CLASSES = 8;

  static final ExactClasses NULL = new ExactClasses(List.of(), null);

  /** All arrays have the same methods, so one class stands for them. */
  static final ExactClasses ARRAY = of("[Ljava/lang/Object;");

  /** Sorted. */
  private final List<String> classes;

  /** For a class literal, the type that it names; for a variable handle, its shape. */
  private final @Nullable Type denoted;

  private ExactClasses(List<String> classes, @Nullable Type denoted) {
    super(KNOWN);
    this.classes = classes;
    this.denoted = denoted;
  }

  static ExactClasses of(String exactClass) {
    return new ExactClasses(List.of(exactClass), null);
  }

  static ExactClasses literal(Type type) {
    return new ExactClasses(List.of("java/lang/Class"), type);
  }

  /** The one value whose class is not exact: it stands for the JDK's own subclasses. */
  static ExactClasses handle(Type shape) {
    return new ExactClasses(List.of(VarHandles.CLASS), shape);
  }

  static @Nullable Type denotedBy(BasicValue value) {
    return value instanceof ExactClasses exact ? exact.denoted : null;
  }

  boolean isExact() {
    return !classes.contains(VarHandles.CLASS);
  }

  List<String> classes() {
    return classes;
  }

  /** A value that covers two others. */
  static BasicValue join(BasicValue left, BasicValue right) {
    if (left.equals(right)) {
      return left;
    }
    if (left instanceof ExactClasses first && right instanceof ExactClasses second) {
      if (first.equals(NULL) || second.equals(NULL)) {
        return first.equals(NULL) ? second : first;
      }
      List<String> all =
          Stream.concat(first.classes.stream(), second.classes.stream())
              .distinct()
              .sorted()
              .toList();
      return all.size() > MAX_CLASSES ? REFERENCE_VALUE : new ExactClasses(all, null);
    }
    return left.isReference() && right.isReference() ? REFERENCE_VALUE : UNINITIALIZED_VALUE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ExactClasses that
        && classes.equals(that.classes)
        && Objects.equals(denoted, that.denoted);
  }

  @Override
  public int hashCode() {
    return classes.hashCode();
  }
}
