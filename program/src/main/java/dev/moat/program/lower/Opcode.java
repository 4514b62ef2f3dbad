package dev.moat.program.lower;

import dev.moat.bytecode.Jumps;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** What an instruction does to the operand stack and to the flow of control. */
final class Opcode {
  /** The deepest that an instruction of the dup family reaches. */
  private static final int MAX_SHUFFLED = 4;

  private Opcode() {}

  /** How many values a branch, exit or local store takes; -1 for any other instruction. */
  static int operandsAtBarrier(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (opcode == Opcodes.GOTO || opcode == Opcodes.IINC || opcode == Opcodes.RETURN) {
      return 0;
    }
    if (opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ACMPNE) {
      return 2;
    }
    return instruction instanceof JumpInsnNode
            || isStore(instruction)
            || !Jumps.fallsThrough(instruction)
        ? 1
        : -1;
  }

  static boolean isStore(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE;
  }

  /** Whether the top of the stack after an instruction is that instruction's own result. */
  static boolean pushesNewValue(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return !call.desc.endsWith(")V");
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return !call.desc.endsWith(")V");
    }
    int opcode = instruction.getOpcode();
    return (opcode >= Opcodes.ACONST_NULL && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IADD && opcode <= Opcodes.DCMPG && opcode != Opcodes.IINC)
        || (opcode >= Opcodes.NEW && opcode <= Opcodes.INSTANCEOF)
        || opcode == Opcodes.GETFIELD
        || opcode == Opcodes.GETSTATIC;
  }

  /** How many values at the bottom of the stack an instruction is sure to leave alone. */
  static int untouchedDepth(AbstractInsnNode instruction, int heightBefore, int heightAfter) {
    int opcode = instruction.getOpcode();
    if (opcode > Opcodes.DUP && opcode <= Opcodes.SWAP) {
      return Math.max(0, heightBefore - MAX_SHUFFLED);
    }
    return Math.min(heightBefore, pushesNewValue(instruction) ? heightAfter - 1 : heightAfter);
  }
}
