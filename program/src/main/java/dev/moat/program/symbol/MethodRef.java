package dev.moat.program.symbol;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** A method by name. It is the key of most tables in the analysis, so it keeps its hash. */
public final class MethodRef implements Comparable<MethodRef> {
  private final String owner;
  private final String name;
  private final String descriptor;
  private final int hash;

  /** Worked out when it is first wanted, by any thread. */
  private @Nullable String resultType;

  public MethodRef(String owner, String name, String descriptor) {
    this.owner = owner;
    this.name = name;
    this.descriptor = descriptor;
    this.hash = (owner.hashCode() * 31 + name.hashCode()) * 31 + descriptor.hashCode();
  }

  /** As an instruction names it. */
  public static MethodRef of(MethodInsnNode call) {
    return new MethodRef(call.owner, call.name, call.desc);
  }

  public static MethodRef of(Handle handle) {
    return new MethodRef(handle.getOwner(), handle.getName(), handle.getDesc());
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

  /** Whether a model may call it although no class declares it. */
  public boolean isImaginary() {
    return name.startsWith("$");
  }

  public boolean isConstructor() {
    return name.equals("<init>");
  }

  public MethodRef withOwner(String other) {
    return other.equals(owner) ? this : new MethodRef(other, name, descriptor);
  }

  /** The result's type, or null if it is no reference. */
  public @Nullable String resultType() {
    if (resultType == null && Types.returnsReference(descriptor)) {
      resultType = NameTable.shared(Type.getReturnType(descriptor).getInternalName());
    }
    return resultType;
  }

  /** The class and method name without package or descriptor, for messages. */
  public String shortName() {
    return Types.simpleName(owner) + "." + name;
  }

  @Override
  public int compareTo(MethodRef other) {
    int order = owner.equals(other.owner) ? 0 : owner.compareTo(other.owner);
    if (order == 0) {
      order = name.compareTo(other.name);
    }
    return order != 0 ? order : descriptor.compareTo(other.descriptor);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof MethodRef that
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
    return Types.display(owner) + "#" + name + descriptor;
  }
}
