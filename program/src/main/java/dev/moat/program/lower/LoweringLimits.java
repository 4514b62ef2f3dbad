package dev.moat.program.lower;

import dev.moat.bytecode.Jumps;
import java.util.BitSet;
import java.util.function.ToIntFunction;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * What a method may be like if it is to be lowered. Each bound holds down a step whose cost grows
 * faster than the code. None counts labels or lines: a flow is cached under the body hash, which is
 * blind to them.
 */
enum LoweringLimits {
  /** The local pass keeps every local and stack slot for every instruction. */
  SLOTS(20_000_000, "it has too many instructions and locals"),
  /** SootUp takes their square. */
  HANDLERS(1_000, "it has too many handlers"),
  /** An instruction counts once for each handler that guards it. */
  GUARDS(200_000, "too many handlers guard the same code"),
  /** Reaching definitions may take a pass over the instructions for each loop. */
  PASSES(1_000_000, "it has too many loops"),
  /** Each copy of a subroutine costs a walk over the whole method. */
  SUBROUTINE_COPIES(500_000, "it calls its subroutines too often"),
  /** ASM's inliner of subroutines recurses at each jump. */
  JUMPS_WITH_SUBROUTINES(1_000, "it has subroutines and too many branches"),
  /** The locals that {@link StackSpill} adds. SootUp compares each new one with all the others. */
  SPILLS(10_000, "it keeps too many values on the stack across branches"),
  /** An assignment counts once for each use that may see it. */
  REACHING(1_000_000, "too many assignments reach the uses of its locals");

  private final long most;
  private final String cause;

  /** A method is past a bound. The message says which, for users. */
  static final class Exceeded extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Exceeded(String cause) {
      super(cause, null, false, false);
    }
  }

  LoweringLimits(long most, String cause) {
    this.most = most;
    this.cause = cause;
  }

  void check(long amount) {
    if (amount > most) {
      throw new Exceeded(cause);
    }
  }

  /** Checks the bounds that can be read off the code. */
  static void checkShape(MethodNode method) {
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(method);
    BitSet loopHeads = new BitSet();
    long size = 0;
    for (AbstractInsnNode instruction : method.instructions) {
      size += instruction.getOpcode() >= 0 ? 1 : 0;
      for (LabelNode target : Jumps.targetsOf(instruction)) {
        int head = ordinals.applyAsInt(target);
        if (head >= 0 && head < size) {
          loopHeads.set(head);
        }
      }
    }
    long guards = 0;
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      int end = ordinals.applyAsInt(block.end);
      int head = ordinals.applyAsInt(block.handler);
      guards += Math.max(0, end - ordinals.applyAsInt(block.start));
      if (head >= 0 && head < end) {
        loopHeads.set(head);
      }
    }
    SLOTS.check(size * (method.maxLocals + method.maxStack));
    HANDLERS.check(method.tryCatchBlocks.size());
    GUARDS.check(guards);
    PASSES.check(size * loopHeads.cardinality());
  }
}
