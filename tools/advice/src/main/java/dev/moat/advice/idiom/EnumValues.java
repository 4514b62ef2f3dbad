package dev.moat.advice.idiom;

import dev.moat.api.MethodId;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** The method that the compiler adds to each enum, and that copies an array on every call. */
public final class EnumValues {
  private EnumValues() {}

  public static boolean isDeclaredBy(ClassNode owner, MethodId method) {
    return (owner.access & Opcodes.ACC_ENUM) != 0
        && method.name().equals("values")
        && method.descriptor().equals("()[L" + owner.name + ";");
  }
}
