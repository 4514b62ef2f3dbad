package dev.moat.verifier.weave;

import java.util.BitSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Which reference locals may still be used. Copying one into a dead local is no use. */
final class LiveReferences {
  private final MethodFrames flow;
  private final InsnList code;
  private final BitSet[] liveBefore;

  LiveReferences(MethodFrames flow) {
    this.flow = flow;
    this.code = flow.method.instructions;
    this.liveBefore = new BitSet[code.size()];
    for (int i = 0; i < liveBefore.length; i++) {
      liveBefore[i] = new BitSet();
    }
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = liveBefore.length - 1; i >= 0; i--) {
        BitSet live = transfer(i);
        changed |= !live.equals(liveBefore[i]);
        liveBefore[i] = live;
      }
    }
  }

  boolean isLiveBefore(AbstractInsnNode instruction, int local) {
    return liveBefore[code.indexOf(instruction)].get(local);
  }

  private BitSet transfer(int index) {
    AbstractInsnNode instruction = code.get(index);
    BitSet live = new BitSet();
    flow.successors.get(index).stream().forEach(next -> live.or(liveBefore[next]));
    if (instruction instanceof VarInsnNode access) {
      if (access.getOpcode() >= Opcodes.ISTORE) {
        live.clear(access.var);
      } else if (access.getOpcode() == Opcodes.ALOAD && isUsed(access)) {
        live.set(access.var);
      }
    } else if (mayThrow(instruction.getOpcode())) {
      flow.handlers.get(index).stream().forEach(handler -> live.or(liveBefore[handler]));
    }
    return live;
  }

  private boolean isUsed(VarInsnNode load) {
    AbstractInsnNode consumer = MethodFrames.real(load.getNext());
    if (consumer.getOpcode() == Opcodes.GOTO) {
      consumer = MethodFrames.real(((JumpInsnNode) consumer).label);
    }
    return consumer.getOpcode() == Opcodes.ASTORE
        ? isLiveBefore(consumer.getNext(), ((VarInsnNode) consumer).var)
        : consumer.getOpcode() != Opcodes.POP;
  }

  private static boolean mayThrow(int opcode) {
    return opcode == Opcodes.LDC
        || (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
        || (opcode >= Opcodes.IDIV && opcode <= Opcodes.LREM)
        || (opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.MULTIANEWARRAY);
  }
}
