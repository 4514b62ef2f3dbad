package dev.moat.program.symbol;

import static java.util.Objects.requireNonNull;

import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldInsnNode;

/** A field by name. A field with an empty owner exists only in the analysis. */
public final class FieldRef implements Comparable<FieldRef> {
  /** All the elements of an array, as one field. */
  public static final FieldRef ELEMENT = imaginary("[]");

  /** Where a string keeps its text, which a concatenation may share. */
  public static final FieldRef STRING_BYTES = new FieldRef(Types.STRING, "value", "[B");

  private final String owner;
  private final String name;
  private final String descriptor;
  private final int hash;

  /** Worked out when it is first wanted, by any thread. */
  private @Nullable String type;

  public FieldRef(String owner, String name, String descriptor) {
    this.owner = owner;
    this.name = name;
    this.descriptor = descriptor;
    this.hash = owner.hashCode() * 31 + name.hashCode();
  }

  /** As an instruction names it. */
  public static FieldRef of(FieldInsnNode access) {
    return new FieldRef(access.owner, access.name, access.desc);
  }

  public String owner() {
    return owner;
  }

  public String name() {
    return name;
  }

  public String descriptor() {
    return descriptor;
  }

  /** The type of what it holds, or null for a primitive. */
  public @Nullable String type() {
    if (type == null && Types.isReference(descriptor)) {
      type = NameTable.shared(requireNonNull(Types.ofDescriptor(descriptor)));
    }
    return type;
  }

  /** A field that no class declares, such as an array's element or a slot that a model names. */
  public static FieldRef imaginary(String name) {
    return new FieldRef("", name, "Ljava/lang/Object;");
  }

  /** One element of an array, for a pass that tells them apart. */
  public static FieldRef element(int index) {
    return imaginary("[" + index + "]");
  }

  /** Whether it is one element of an array, or all of them. */
  public boolean isElement() {
    return isImaginary() && Types.isArray(name);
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
    int order = name.equals(other.name) ? 0 : name.compareTo(other.name);
    if (order == 0) {
      order = owner.compareTo(other.owner);
    }
    return order != 0 ? order : descriptor.compareTo(other.descriptor);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof FieldRef that
            && hash == that.hash
            && name.equals(that.name)
            && owner.equals(that.owner)
            && descriptor.equals(that.descriptor));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return isImaginary() ? name : Types.simpleName(owner) + "." + name;
  }
}
