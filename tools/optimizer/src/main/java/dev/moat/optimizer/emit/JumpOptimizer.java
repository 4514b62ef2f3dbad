package dev.moat.optimizer.emit;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.optimizer.ir.Op;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

/** Peephole optimisation of emitted code: threads jumps to jumps, and drops redundant ones. */
final class JumpOptimizer {
  private static final int MAX_HOPS = 8;

  private JumpOptimizer() {}

  static void shorten(MethodNode method) {
    InsnList code = method.instructions;
    for (AbstractInsnNode instruction : code) {
      if (instruction instanceof JumpInsnNode jump) {
        for (int hop = 0; hop < MAX_HOPS && isGoto(nextInstruction(jump.label)); hop++) {
          jump.label = ((JumpInsnNode) requireNonNull(nextInstruction(jump.label))).label;
        }
      }
    }
    removeUnreachableJumps(method);
    for (AbstractInsnNode instruction : code.toArray()) {
      if (instruction instanceof JumpInsnNode jump && isGoto(jump)) {
        AbstractInsnNode next = nextInstruction(jump.getNext());
        if (nextInstruction(jump.label) == next) {
          code.remove(jump);
        } else if (jump.getPrevious() instanceof JumpInsnNode branch
            && !isGoto(branch)
            && nextInstruction(branch.label) == next) {
          branch.setOpcode(Op.negate(branch.getOpcode()));
          branch.label = jump.label;
          code.remove(jump);
        }
      }
    }
  }

  private static void removeUnreachableJumps(MethodNode method) {
    boolean changed = true;
    while (changed) {
      changed = false;
      Set<LabelNode> targets = Jumps.targetsIn(method);
      boolean reachable = true;
      for (AbstractInsnNode instruction : method.instructions.toArray()) {
        if (instruction instanceof LabelNode label) {
          reachable |= targets.contains(label);
        } else if (!reachable && isGoto(instruction)) {
          method.instructions.remove(instruction);
          changed = true;
        } else if (instruction.getOpcode() >= 0) {
          reachable = Jumps.fallsThrough(instruction);
        }
      }
    }
  }

  /** The first instruction from one on that is no label or line number. */
  private static @Nullable AbstractInsnNode nextInstruction(@Nullable AbstractInsnNode from) {
    AbstractInsnNode instruction = from;
    while (instruction != null && instruction.getOpcode() < 0) {
      instruction = instruction.getNext();
    }
    return instruction;
  }

  private static boolean isGoto(@Nullable AbstractInsnNode instruction) {
    return instruction != null && instruction.getOpcode() == Opcodes.GOTO;
  }
}
