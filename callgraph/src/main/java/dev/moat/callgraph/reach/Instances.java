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
final class Instances extends BasicValue {
  private static final Type KNOWN = Type.getObjectType("known");
  private static final int MAX_CLASSES = 8;

  static final Instances NULL = new Instances(List.of(), null);

  /** All arrays have the same methods, so one class stands for them. */
  static final Instances ARRAY = of("[Ljava/lang/Object;");

  /** Sorted. */
  private final List<String> classes;

  /** For a class literal, the type that it names; for a variable handle, its shape. */
  private final @Nullable Type denoted;

  private Instances(List<String> classes, @Nullable Type denoted) {
    super(KNOWN);
    this.classes = classes;
    this.denoted = denoted;
  }

  static Instances of(String exactClass) {
    return new Instances(List.of(exactClass), null);
  }

  static Instances literal(Type type) {
    return new Instances(List.of("java/lang/Class"), type);
  }

  /** The one value whose class is not exact: it stands for the JDK's own subclasses. */
  static Instances handle(Type shape) {
    return new Instances(List.of(VarHandles.CLASS), shape);
  }

  static @Nullable Type denotedBy(BasicValue value) {
    return value instanceof Instances instances ? instances.denoted : null;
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
    if (left instanceof Instances first && right instanceof Instances second) {
      if (first.equals(NULL) || second.equals(NULL)) {
        return first.equals(NULL) ? second : first;
      }
      List<String> all =
          Stream.concat(first.classes.stream(), second.classes.stream())
              .distinct()
              .sorted()
              .toList();
      return all.size() > MAX_CLASSES ? REFERENCE_VALUE : new Instances(all, null);
    }
    return left.isReference() && right.isReference() ? REFERENCE_VALUE : UNINITIALIZED_VALUE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Instances that
        && classes.equals(that.classes)
        && Objects.equals(denoted, that.denoted);
  }

  @Override
  public int hashCode() {
    return classes.hashCode();
  }
}
