package dev.moat.program.classfile;

import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.NameTable;
import dev.moat.program.symbol.Types;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A declared method and its access flags. */
public record Member(MethodRef ref, int access) {
  public boolean isStatic() {
    return has(Opcodes.ACC_STATIC);
  }

  public boolean isPublic() {
    return has(Opcodes.ACC_PUBLIC);
  }

  public boolean isPrivate() {
    return has(Opcodes.ACC_PRIVATE);
  }

  public boolean isFinal() {
    return has(Opcodes.ACC_FINAL);
  }

  public boolean isAbstract() {
    return has(Opcodes.ACC_ABSTRACT);
  }

  public boolean isNative() {
    return has(Opcodes.ACC_NATIVE);
  }

  public boolean isSynchronized() {
    return has(Opcodes.ACC_SYNCHRONIZED);
  }

  /** Whether a call of it may run an override. */
  public boolean isVirtual() {
    return !isStatic() && !isPrivate() && !ref.isConstructor();
  }

  /** Whether a subclass in another package can see it. */
  public boolean isInherited() {
    return has(Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED);
  }

  /** The types of the receiver, if there is one, and of the parameters; null for a primitive. */
  public @Nullable String[] parameterTypes() {
    Type[] declared = Type.getArgumentTypes(ref.descriptor());
    int first = isStatic() ? 0 : 1;
    @Nullable String[] types = new String[first + declared.length];
    if (!isStatic()) {
      types[0] = ref.owner();
    }
    for (int i = 0; i < declared.length; i++) {
      types[first + i] = Types.of(declared[i]);
    }
    return types;
  }

  /** {@code this} or {@code pN}, for a position in {@link #parameterTypes}. */
  public String parameterName(int position) {
    return parameterName(!isStatic(), position);
  }

  public static String parameterName(boolean hasReceiver, int position) {
    int declared = hasReceiver ? position - 1 : position;
    return declared < 0 ? "this" : NameTable.shared("p" + declared);
  }

  private boolean has(int flags) {
    return (access & flags) != 0;
  }
}
