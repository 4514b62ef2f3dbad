package dev.moat.callgraph.reach;

import java.util.List;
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

  static final Instances NULL = new Instances(List.of());

  /** Sorted. */
  private final List<String> classes;

  private Instances(List<String> classes) {
    super(KNOWN);
    this.classes = classes;
  }

  static Instances of(String exactClass) {
    return new Instances(List.of(exactClass));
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
      List<String> all =
          Stream.concat(first.classes.stream(), second.classes.stream())
              .distinct()
              .sorted()
              .toList();
      return all.size() > MAX_CLASSES ? REFERENCE_VALUE : new Instances(all);
    }
    return left.isReference() && right.isReference() ? REFERENCE_VALUE : UNINITIALIZED_VALUE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Instances that && classes.equals(that.classes);
  }

  @Override
  public int hashCode() {
    return classes.hashCode();
  }
}
