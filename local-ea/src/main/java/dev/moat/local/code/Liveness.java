package dev.moat.local.code;

import java.util.Arrays;
import java.util.BitSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.VarInsnNode;

/** Which local variables may still be read as references. */
public final class Liveness {
  private final BitSet[] before;

  public Liveness(MethodCode methodCode) {
    this.before = new BitSet[methodCode.code().size()];
    Arrays.fill(before, new BitSet());
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int at = before.length - 1; at >= 0; at--) {
        BitSet live = transfer(methodCode, at);
        if (!live.equals(before[at])) {
          before[at] = live;
          changed = true;
        }
      }
    }
  }

  private BitSet transfer(MethodCode methodCode, int at) {
    BitSet live = new BitSet();
    methodCode.control().forEachSuccessor(at, next -> live.or(before[next]));
    if (methodCode.code().instruction(at) instanceof VarInsnNode local) {
      live.set(local.var, local.getOpcode() == Opcodes.ALOAD);
    }
    methodCode.control().catches(at).forEach(caught -> live.or(before[caught.handler()]));
    return live;
  }

  public boolean isLive(int local, int at) {
    return before[at].get(local);
  }
}
