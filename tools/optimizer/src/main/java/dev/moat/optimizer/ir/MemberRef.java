package dev.moat.optimizer.ir;

import dev.moat.api.MethodId;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** A field or method as an instruction names it. */
public record MemberRef(String owner, String name, String descriptor, boolean onInterface) {
  public MemberRef(String owner, String name, String descriptor) {
    this(owner, name, descriptor, false);
  }

  public static MemberRef of(FieldInsnNode field) {
    return new MemberRef(field.owner, field.name, field.desc);
  }

  public static MemberRef of(MethodInsnNode call) {
    return new MemberRef(call.owner, call.name, call.desc, call.itf);
  }

  public boolean is(String otherOwner, String otherName) {
    return owner.equals(otherOwner) && name.equals(otherName);
  }

  public boolean isConstructor() {
    return name.equals("<init>");
  }

  /** The type of a field, or the result type of a method. */
  public Type type() {
    return descriptor.startsWith("(") ? Type.getReturnType(descriptor) : Type.getType(descriptor);
  }

  public MethodId id() {
    return new MethodId(owner.replace('/', '.'), name, descriptor);
  }

  @Override
  public String toString() {
    return owner.replace('/', '.') + "#" + name;
  }
}
