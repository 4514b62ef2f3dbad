package dev.moat.verifier.weave;

import dev.moat.verifier.hook.Hooks;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Instructions to be inserted. */
final class InsertedCode {
  /** The most that inserted code puts on the stack. */
  static final int STACK = 4;

  /** A static method of {@link Hooks}. In a descriptor here, {@code L} stands for Object. */
  enum Hook {
    ENTER("enter", "(I)L"),
    ARGUMENT("argument", "(LIL)V"),
    READY("ready", "(L)V"),
    AGAIN("again", "(IL)V"),
    MADE("made", "(LIL)L"),
    ORIGINATED("originated", "(LI)V"),
    MET("met", "(LLI)V"),
    CALLING("calling", "(IL)L"),
    RETURNED("returned", "(L)V"),
    CAUGHT("caught", "(L)V"),
    LEAVE("leave", "(LL)V");

    private final String method;
    private final String descriptor;

    Hook(String method, String descriptor) {
      this.method = method;
      this.descriptor = descriptor.replace("L", "Ljava/lang/Object;");
    }
  }

  final InsnList instructions = new InsnList();

  InsertedCode add(AbstractInsnNode instruction) {
    instructions.add(instruction);
    return this;
  }

  InsertedCode op(int opcode) {
    return add(new InsnNode(opcode));
  }

  InsertedCode push(int value) {
    return add(
        value <= Short.MAX_VALUE ? new IntInsnNode(Opcodes.SIPUSH, value) : new LdcInsnNode(value));
  }

  InsertedCode load(int local) {
    return add(new VarInsnNode(Opcodes.ALOAD, local));
  }

  InsertedCode store(int local) {
    return add(new VarInsnNode(Opcodes.ASTORE, local));
  }

  InsertedCode clear(int local) {
    return op(Opcodes.ACONST_NULL).store(local);
  }

  InsertedCode call(Hook hook) {
    return add(
        new MethodInsnNode(
            Opcodes.INVOKESTATIC, Type.getInternalName(Hooks.class), hook.method, hook.descriptor));
  }
}
