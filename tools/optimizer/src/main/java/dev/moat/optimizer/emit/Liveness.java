package dev.moat.optimizer.emit;

import dev.moat.optimizer.classes.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The locals that may still be read, before each instruction of emitted code. */
final class Liveness {
  private final List<List<Integer>> successors = new ArrayList<>();
  private final BitSet[] live;

  Liveness(MethodNode method) {
    InsnList code = method.instructions;
    live = new BitSet[code.size()];
    for (int i = 0; i < code.size(); i++) {
      List<Integer> next = new ArrayList<>();
      Method.labelsOf(code.get(i)).forEach(label -> next.add(code.indexOf(label)));
      if (Jumps.goesOn(code.get(i)) && i + 1 < code.size()) {
        next.add(i + 1);
      }
      successors.add(next);
      live[i] = new BitSet();
    }
    for (TryCatchBlockNode range : method.tryCatchBlocks) {
      for (int i = code.indexOf(range.start); i < code.indexOf(range.end); i++) {
        successors.get(i).add(code.indexOf(range.handler));
      }
    }
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = code.size() - 1; i >= 0; i--) {
        BitSet before = compute(code.get(i), i);
        changed |= !before.equals(live[i]);
        live[i] = before;
      }
    }
  }

  private BitSet compute(AbstractInsnNode instruction, int index) {
    BitSet before = new BitSet();
    successors.get(index).forEach(next -> before.or(live[next]));
    if (instruction instanceof VarInsnNode local) {
      before.set(local.var, local.getOpcode() < Opcodes.ISTORE);
    } else if (instruction instanceof IincInsnNode increment) {
      before.set(increment.var);
    }
    return before;
  }

  List<Integer> successors(int index) {
    return successors.get(index);
  }

  BitSet before(int index) {
    return live[index];
  }
}
