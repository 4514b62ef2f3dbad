package dev.moat.local.run;

import dev.moat.local.state.Frame;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Touch;
import java.util.Arrays;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;

/** Follows the sides of a branch that can be taken. */
final class Branches {
  /** What is known of a condition. */
  private enum Truth {
    YES,
    NO,
    MAYBE;

    static Truth of(boolean holds) {
      return holds ? YES : NO;
    }

    Truth negated(boolean negate) {
      return !negate || this == MAYBE ? this : of(this == NO);
    }
  }

  private Branches() {}

  /** Jumps to the targets, and tells whether the branch may also fall through. */
  static boolean follow(Activation call, AbstractInsnNode instruction) {
    int[] targets = call.routine.control().targets(call.at);
    if (instruction instanceof JumpInsnNode) {
      Truth taken = test(instruction.getOpcode(), call.frame, call.run);
      if (taken != Truth.NO) {
        call.jump(targets[0]);
      }
      return taken != Truth.YES;
    }
    Value key = call.frame.pop();
    if (key.isConstant()) {
      long index =
          instruction instanceof TableSwitchInsnNode table
              ? (long) key.constant() - table.min
              : ((LookupSwitchInsnNode) instruction).keys.indexOf(key.constant());
      call.jump(targets[index >= 0 && index < targets.length ? (int) index : targets.length - 1]);
    } else {
      Arrays.stream(targets).forEach(call::jump);
    }
    return false;
  }

  private static Truth test(int opcode, Frame frame, Run run) {
    if (opcode == Opcodes.GOTO) {
      return Truth.YES;
    }
    if (opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL) {
      return same(frame.pop(), Value.NULL, run).negated(opcode == Opcodes.IFNONNULL);
    }
    Value right = opcode <= Opcodes.IFLE ? Value.ZERO : frame.pop();
    Value left = frame.pop();
    if (left.isConstant() && right.isConstant()) {
      return Truth.of(holds(opcode, Integer.compare(left.constant(), right.constant())));
    }
    return opcode >= Opcodes.IF_ACMPEQ && left.isReference() && right.isReference()
        ? same(left, right, run).negated(opcode == Opcodes.IF_ACMPNE)
        : Truth.MAYBE;
  }

  private static boolean holds(int opcode, int order) {
    return switch (opcode) {
      case Opcodes.IFEQ, Opcodes.IF_ICMPEQ, Opcodes.IF_ACMPEQ -> order == 0;
      case Opcodes.IFLT, Opcodes.IF_ICMPLT -> order < 0;
      case Opcodes.IFGE, Opcodes.IF_ICMPGE -> order >= 0;
      case Opcodes.IFGT, Opcodes.IF_ICMPGT -> order > 0;
      case Opcodes.IFLE, Opcodes.IF_ICMPLE -> order <= 0;
      default -> order != 0;
    };
  }

  private static Truth same(Value left, Value right, Run run) {
    Memory memory = run.memory;
    if (!left.isNull() && !right.isNull()) {
      memory.compared(left);
      memory.compared(right);
    }
    if (left.isSameAs(right)) {
      return Truth.YES;
    }
    boolean sameObject = run.state.heap().mayAlias(left, right);
    if (left.isReference()
        && !sameObject
        && (left.isNeverNull() || right.isNeverNull())
        && (left.isNull()
            || right.isNull()
            || (!left.contains(Thing.VAGUE) && !right.contains(Thing.VAGUE)))) {
      return Truth.NO;
    }
    memory.use(left);
    memory.use(right);
    if (sameObject) {
      memory.touch(left, Touch.IDENTITY.bit());
      memory.touch(right, Touch.IDENTITY.bit());
    }
    return Truth.MAYBE;
  }
}
