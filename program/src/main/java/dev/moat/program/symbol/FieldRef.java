package dev.moat.program.symbol;

import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A field by name. A field with an empty owner exists only in the analysis. */
public record FieldRef(String owner, String name, String descriptor)
    implements Comparable<FieldRef> {
  /** All the elements of an array, as one field. */
  public static final FieldRef ELEMENT = imaginary("[]");

  /** A field that no class declares, such as a lambda's capture or a slot that a model names. */
  public static FieldRef imaginary(String name) {
    return new FieldRef("", name, "Ljava/lang/Object;");
  }

  /** One element of an array, for a pass that tells them apart. */
  public static FieldRef element(int index) {
    return imaginary("[" + index + "]");
  }

  /** Whether it is one element of an array, or all of them. */
  public boolean isElement() {
    return isImaginary() && name.startsWith("[");
  }

  /**
   * Whether an object may have this field. Summaries forget their casts, so a value may hold
   * objects that never could.
   *
   * @param exact whether the type is the object's class, rather than a supertype
   * @param mayFit whether a class may be a subtype of a type
   */
  public boolean mayBelongTo(String type, boolean exact, BiPredicate<String, String> mayFit) {
    if (isImaginary() && !isElement()) {
      return true;
    }
    if (Types.isArray(type)) {
      return isImaginary() && !Types.isPrimitiveArray(type);
    }
    return !exact || (!isImaginary() && (type.equals(owner) || mayFit.test(type, owner)));
  }

  public boolean isImaginary() {
    return owner.isEmpty();
  }

  /** Whether the field chains objects of one class, as {@code Node.next} does. */
  public boolean isLink() {
    return descriptor.length() == owner.length() + 2 && descriptor.startsWith(owner, 1);
  }

  @Override
  public int compareTo(FieldRef other) {
    int order = name.compareTo(other.name);
    if (order == 0) {
      order = owner.compareTo(other.owner);
    }
    return order != 0 ? order : descriptor.compareTo(other.descriptor);
  }

  // The generated equals and hashCode go through method handles, which start slowly.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldRef that
        && name.equals(that.name)
        && owner.equals(that.owner)
        && descriptor.equals(that.descriptor);
  }

  @Override
  public int hashCode() {
    return owner.hashCode() * 31 + name.hashCode();
  }

  @Override
  public String toString() {
    return isImaginary() ? name : Types.simpleName(owner) + "." + name;
  }
}
