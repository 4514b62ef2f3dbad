package dev.moat.optimizer.emit;

import com.google.common.collect.Iterables;
import dev.moat.bytecode.LiveLocals;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Sets a local to null before a call if it holds a dead reference that the original method would
 * have let go of. A JVM may keep whatever a local holds alive.
 *
 * <pre>{@code
 * int n = size(new Holder(big()));  // inlined, so the big object is now in a local
 * runForHours();
 * }</pre>
 */
final class DeadLocals {
  /** Calls of these classes end soon. */
  private static final Set<String> QUICK_CLASSES =
      Set.of(
          "java/lang/Character",
          "java/lang/Double",
          "java/lang/Float",
          "java/lang/Integer",
          "java/lang/Long",
          "java/lang/Math",
          "java/lang/String",
          "java/lang/StringBuilder");

  private DeadLocals() {}

  static void clear(MethodNode method, Set<AbstractInsnNode> stores, BitSet parameters) {
    if (stores.isEmpty() && parameters.isEmpty()) {
      return;
    }
    LiveLocals liveness = LiveLocals.of(method);
    AbstractInsnNode[] code = method.instructions.toArray();
    BitSet[] holding = new BitSet[code.length];
    Arrays.setAll(holding, index -> new BitSet());
    holding[0].or(parameters);
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = 0; i < code.length; i++) {
        BitSet after = (BitSet) holding[i].clone();
        if (mayTakeLong(code[i])) {
          after.and(liveness.before(i));
        } else if (code[i] instanceof VarInsnNode local && local.getOpcode() >= Opcodes.ISTORE) {
          boolean wide = local.getOpcode() == Opcodes.LSTORE || local.getOpcode() == Opcodes.DSTORE;
          after.clear(local.var, local.var + (wide ? 2 : 1));
          after.set(local.var, stores.contains(local));
        }
        for (int next : Iterables.concat(liveness.successors(i), liveness.handlers(i))) {
          int known = holding[next].cardinality();
          holding[next].or(after);
          changed |= holding[next].cardinality() != known;
        }
      }
    }
    for (int i = 0; i < code.length; i++) {
      if (mayTakeLong(code[i])) {
        holding[i].andNot(liveness.before(i));
        for (int slot : holding[i].stream().toArray()) {
          method.instructions.insertBefore(code[i], new InsnNode(Opcodes.ACONST_NULL));
          method.instructions.insertBefore(code[i], new VarInsnNode(Opcodes.ASTORE, slot));
        }
      }
    }
  }

  private static boolean mayTakeLong(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call
        && !QUICK_CLASSES.contains(call.owner)
        && !(call.owner.startsWith("java/lang/")
            && (call.name.equals("<init>") || call.name.equals("getClass")));
  }
}
