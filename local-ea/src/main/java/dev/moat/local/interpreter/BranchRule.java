package dev.moat.local.interpreter;

import dev.moat.bytecode.Jumps;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.flow.ObjectEffect;
import java.util.Arrays;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;

/** Follows the sides of a branch that can be taken. */
final class BranchRule {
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

  private BranchRule() {}

  /** Jumps to the targets, and tells whether the branch may also fall through. */
  static boolean follow(Activation call, AbstractInsnNode instruction) {
    int[] targets = call.methodCode.control().targets(call.at);
    if (instruction instanceof JumpInsnNode) {
      Truth taken = test(instruction.getOpcode(), call.frame, call.interpreter);
      call.forked |= taken == Truth.MAYBE;
      if (taken != Truth.NO) {
        call.jump(targets[0]);
      }
      return taken != Truth.YES;
    }
    AbstractValue key = call.frame.pop();
    if (key.isConstant()) {
      long index =
          instruction instanceof TableSwitchInsnNode table
              ? (long) key.constant() - table.min
              : ((LookupSwitchInsnNode) instruction).keys.indexOf(key.constant());
      call.jump(targets[index >= 0 && index < targets.length ? (int) index : targets.length - 1]);
    } else {
      call.forked = true;
      Arrays.stream(targets).forEach(call::jump);
    }
    return false;
  }

  private static Truth test(int opcode, AbstractFrame frame, AbstractInterpreter interpreter) {
    if (opcode == Opcodes.GOTO) {
      return Truth.YES;
    }
    if (opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL) {
      return same(frame.pop(), AbstractValue.NULL, interpreter)
          .negated(opcode == Opcodes.IFNONNULL);
    }
    AbstractValue right = opcode <= Opcodes.IFLE ? AbstractValue.ZERO : frame.pop();
    AbstractValue left = frame.pop();
    if (left.isConstant() && right.isConstant()) {
      return Truth.of(Jumps.isTaken(opcode, Integer.compare(left.constant(), right.constant())));
    }
    return opcode >= Opcodes.IF_ACMPEQ && left.isReference() && right.isReference()
        ? same(left, right, interpreter).negated(opcode == Opcodes.IF_ACMPNE)
        : Truth.MAYBE;
  }

  private static Truth same(
      AbstractValue left, AbstractValue right, AbstractInterpreter interpreter) {
    UseRules uses = interpreter.uses;
    if (!left.isNull() && !right.isNull()) {
      uses.compared(left);
      uses.compared(right);
    }
    if (left.isSameAs(right)) {
      return Truth.YES;
    }
    boolean sameObject = interpreter.state.heap().mayAlias(left, right);
    if (left.isReference()
        && !sameObject
        && (left.isNeverNull() || right.isNeverNull())
        && (left.isNull()
            || right.isNull()
            || (!left.contains(AbstractObject.UNTRACKED)
                && !right.contains(AbstractObject.UNTRACKED)))) {
      return Truth.NO;
    }
    uses.use(left);
    uses.use(right);
    if (sameObject) {
      uses.addEffects(left, ObjectEffect.IDENTITY.bit());
      uses.addEffects(right, ObjectEffect.IDENTITY.bit());
    }
    return Truth.MAYBE;
  }
}
