package dev.moat.local.code;

import dev.moat.program.symbol.MethodRef;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * A call as its instruction names it.
 *
 * @param offsets for the receiver and each argument, its first slot among those that the call takes
 * @param slots how many slots of the stack it takes
 */
public record CallSite(
    MethodRef method,
    boolean hasReceiver,
    Type[] parameters,
    int[] offsets,
    int slots,
    Type result,
    String resultDescriptor) {
  /** Null if the instruction is no call. */
  public static @Nullable CallSite of(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return of(MethodRef.of(call), call.getOpcode() != Opcodes.INVOKESTATIC);
    }
    return instruction instanceof InvokeDynamicInsnNode call
        ? of(new MethodRef(call.bsm.getOwner(), call.name, call.desc), false)
        : null;
  }

  public static CallSite of(MethodRef method, boolean hasReceiver) {
    Type[] declared = Type.getArgumentTypes(method.descriptor());
    Type[] parameters = declared;
    if (hasReceiver) {
      parameters = new Type[declared.length + 1];
      parameters[0] = Type.getObjectType(method.owner());
      System.arraycopy(declared, 0, parameters, 1, declared.length);
    }
    int[] offsets = new int[parameters.length];
    int slots = 0;
    for (int i = 0; i < parameters.length; i++) {
      offsets[i] = slots;
      slots += parameters[i].getSize();
    }
    Type result = Type.getReturnType(method.descriptor());
    return new CallSite(
        method, hasReceiver, parameters, offsets, slots, result, result.getDescriptor());
  }

  /** How far below the top of the stack an argument lies, counting the receiver. */
  public int depthOf(int position) {
    return slots - 1 - offsets[position];
  }

  public boolean isReference(int position) {
    return parameters[position].getSort() >= Type.ARRAY;
  }
}
