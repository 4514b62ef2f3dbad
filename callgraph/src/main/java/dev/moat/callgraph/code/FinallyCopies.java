package dev.moat.callgraph.code;

import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.Types;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.VarInsnNode;

/** Recognises the copies that a compiler makes of a {@code finally} block, one for each way out. */
public final class FinallyCopies {
  private FinallyCopies() {}

  /** One ordinal for all copies of an instruction: that of the last copy in a handler. */
  public static int originalOf(Code code, int at) {
    int original = at;
    for (InstructionGraph.Catch block : new InstructionGraph(code).catches()) {
      int start = block.handler() + 1;
      int end = block.type().equals(Types.THROWABLE) ? rethrow(code, block.handler()) : start;
      for (int twin = Math.max(start, original + 1); twin < end; twin++) {
        if (isCopy(code, start, end, at - twin)) {
          original = twin;
        }
      }
    }
    return original;
  }

  /** Where a handler loads the exception that it has put aside, to throw it again. */
  private static int rethrow(Code code, int handler) {
    if (code.instruction(handler) instanceof VarInsnNode store) {
      for (int at = handler + 1; at + 1 < code.size(); at++) {
        if (code.instruction(at) instanceof VarInsnNode load
            && load.var == store.var
            && code.instruction(at + 1).getOpcode() == Opcodes.ATHROW) {
          return at;
        }
      }
    }
    return handler;
  }

  private static boolean isCopy(Code code, int start, int end, int shift) {
    return start + shift >= 0
        && IntStream.range(start, end)
            .allMatch(
                at ->
                    code.instruction(at).getOpcode() == code.instruction(at + shift).getOpcode()
                        && code.line(at) == code.line(at + shift));
  }
}
