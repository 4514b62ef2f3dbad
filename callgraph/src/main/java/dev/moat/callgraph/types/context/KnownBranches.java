package dev.moat.callgraph.types.context;

import dev.moat.bytecode.Jumps;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Decides a conditional jump from what is known of its operands. */
final class KnownBranches {
  private KnownBranches() {}

  /** Null if a branch may go either way. */
  static @Nullable Boolean jumps(int opcode, IntFunction<KnownValue> operands) {
    if (opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL) {
      return jumpsIfNull(operands.apply(0), opcode == Opcodes.IFNULL);
    }
    if (opcode == Opcodes.IF_ACMPEQ || opcode == Opcodes.IF_ACMPNE) {
      return operands.apply(0).equals(KnownValue.NULL)
          ? jumpsIfNull(operands.apply(1), opcode == Opcodes.IF_ACMPEQ)
          : null;
    }
    if (opcode < Opcodes.IFEQ || opcode > Opcodes.IF_ICMPLE) {
      return null;
    }
    boolean withZero = opcode < Opcodes.IF_ICMPEQ;
    Integer left = operands.apply(0).number();
    Integer right = withZero || left == null ? Integer.valueOf(0) : operands.apply(1).number();
    if (left == null || right == null) {
      return null;
    }
    return Jumps.isTaken(opcode, Integer.compare(left, right));
  }

  private static @Nullable Boolean jumpsIfNull(KnownValue tested, boolean ifNull) {
    if (tested.equals(KnownValue.NULL)) {
      return ifNull;
    }
    if (tested.mayBeNull()) {
      return null;
    }
    return !ifNull;
  }
}
