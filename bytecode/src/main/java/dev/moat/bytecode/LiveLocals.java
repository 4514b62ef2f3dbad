package dev.moat.bytecode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Liveness analysis: the local variables that may still be read, before each instruction. */
public final class LiveLocals {
  private final InsnList code;
  private final boolean onlyReferences;
  private final List<List<Integer>> successors = new ArrayList<>();
  private final List<List<Integer>> handlers = new ArrayList<>();
  private final BitSet[] live;

  private LiveLocals(MethodNode method, boolean onlyReferences) {
    this.code = method.instructions;
    this.onlyReferences = onlyReferences;
    this.live = new BitSet[code.size()];
    Arrays.fill(live, new BitSet());
    findEdges(method);
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int index = live.length - 1; index >= 0; index--) {
        BitSet before = transfer(index);
        changed |= !before.equals(live[index]);
        live[index] = before;
      }
    }
  }

  public static LiveLocals of(MethodNode method) {
    return new LiveLocals(method, false);
  }

  /** Counts a local as live only if it may be read as a reference. */
  public static LiveLocals ofReferences(MethodNode method) {
    return new LiveLocals(method, true);
  }

  /** The locals that are live before the node at an index of the list as it was analysed. */
  public BitSet before(int index) {
    return live[index];
  }

  /** The same by node, as long as the list has not been edited. */
  public BitSet before(AbstractInsnNode instruction) {
    return live[code.indexOf(instruction)];
  }

  /** The indexes that may run next if the node at an index does not throw. */
  public List<Integer> successors(int index) {
    return successors.get(index);
  }

  /** The indexes of the handlers that guard the node at an index. */
  public List<Integer> handlers(int index) {
    return handlers.get(index);
  }

  private void findEdges(MethodNode method) {
    for (int index = 0; index < code.size(); index++) {
      List<Integer> next = new ArrayList<>();
      Jumps.targetsOf(code.get(index)).forEach(label -> next.add(code.indexOf(label)));
      if (index + 1 < code.size() && Jumps.fallsThrough(code.get(index))) {
        next.add(index + 1);
      }
      successors.add(next);
      handlers.add(new ArrayList<>());
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      Integer handler = code.indexOf(block.handler);
      for (int index = code.indexOf(block.start); index < code.indexOf(block.end); index++) {
        handlers.get(index).add(handler);
      }
    }
  }

  private BitSet transfer(int index) {
    BitSet before = new BitSet();
    successors(index).forEach(next -> before.or(live[next]));
    AbstractInsnNode instruction = code.get(index);
    if (instruction instanceof VarInsnNode local) {
      int opcode = local.getOpcode();
      before.set(local.var, onlyReferences ? opcode == Opcodes.ALOAD : opcode < Opcodes.ISTORE);
    } else if (instruction instanceof IincInsnNode increment && !onlyReferences) {
      before.set(increment.var);
    }
    // A handler may start before a store has happened, so the store kills nothing for it.
    if (instruction.getOpcode() >= 0) {
      handlers(index).forEach(handler -> before.or(live[handler]));
    }
    return before;
  }
}
