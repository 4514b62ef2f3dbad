package dev.moat.local.interpreter;

import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.symbol.Types;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;

/**
 * The instructions that use only the operand stack. Ints are computed if they are known; nothing
 * else is.
 */
final class Arithmetic {
  /** The slots that each conversion takes and gives, from {@code i2l} to {@code dcmpg}. */
  private static final String CONVERSIONS =
      "12 11 12 21 21 22 11 12 12 21 22 21 11 11 11 41 21 21 41 41";

  private Arithmetic() {}

  static void execute(AbstractInsnNode instruction, AbstractFrame frame) {
    int opcode = instruction.getOpcode();
    if (opcode >= Opcodes.I2L) {
      convert(opcode, frame);
    } else if (opcode >= Opcodes.IADD) {
      compute(opcode, frame);
    } else if (opcode >= Opcodes.POP) {
      shuffle(opcode, frame);
    } else if (instruction instanceof IntInsnNode push) {
      frame.push(AbstractValue.of(push.operand));
    } else if (opcode >= Opcodes.LCONST_0) {
      frame.push(
          AbstractValue.ANY, opcode >= Opcodes.FCONST_0 && opcode <= Opcodes.FCONST_2 ? 1 : 2);
    } else if (opcode != Opcodes.NOP) {
      frame.push(AbstractValue.of(opcode - Opcodes.ICONST_0));
    }
  }

  /** The JVM narrows an int that it stores or returns as a smaller type. */
  static AbstractValue fitting(AbstractValue value, String descriptor) {
    if (Types.isReference(descriptor)) {
      return value.isReference() ? value : AbstractValue.UNTRACKED;
    }
    int number = value.constant();
    boolean fits =
        switch (descriptor) {
          case "I" -> true;
          case "Z" -> number == (number & 1);
          case "B" -> number == (byte) number;
          case "C" -> number == (char) number;
          case "S" -> number == (short) number;
          default -> false;
        };
    return (value.isConstant() ? fits : descriptor.equals("I") && !value.isReference())
        ? value
        : AbstractValue.ANY;
  }

  private static void shuffle(int opcode, AbstractFrame frame) {
    switch (opcode) {
      case Opcodes.POP -> frame.pop();
      case Opcodes.POP2 -> frame.pop(2);
      case Opcodes.DUP, Opcodes.DUP_X1, Opcodes.DUP_X2 -> frame.duplicate(1, opcode - Opcodes.DUP);
      case Opcodes.DUP2, Opcodes.DUP2_X1, Opcodes.DUP2_X2 ->
          frame.duplicate(2, opcode - Opcodes.DUP2);
      default -> {
        AbstractValue upper = frame.pop();
        AbstractValue lower = frame.pop();
        frame.push(upper);
        frame.push(lower);
      }
    }
  }

  /** Among these opcodes, the odd ones are for longs and doubles. */
  private static void compute(int opcode, AbstractFrame frame) {
    int size = 1 + opcode % 2;
    boolean negation = opcode >= Opcodes.INEG && opcode <= Opcodes.DNEG;
    boolean shift = opcode >= Opcodes.ISHL && opcode <= Opcodes.LUSHR;
    AbstractValue right = negation ? AbstractValue.ZERO : frame.pop(shift ? 1 : size);
    AbstractValue left = frame.pop(size);
    frame.push(
        left.isConstant() && right.isConstant()
            ? fold(opcode, left.constant(), right.constant())
            : AbstractValue.ANY,
        size);
  }

  private static AbstractValue fold(int opcode, int left, int right) {
    return switch (opcode) {
      case Opcodes.IADD -> AbstractValue.of(left + right);
      case Opcodes.ISUB -> AbstractValue.of(left - right);
      case Opcodes.IMUL -> AbstractValue.of(left * right);
      case Opcodes.IDIV -> right == 0 ? AbstractValue.ANY : AbstractValue.of(left / right);
      case Opcodes.IREM -> right == 0 ? AbstractValue.ANY : AbstractValue.of(left % right);
      case Opcodes.INEG -> AbstractValue.of(-left);
      case Opcodes.ISHL -> AbstractValue.of(left << right);
      case Opcodes.ISHR -> AbstractValue.of(left >> right);
      case Opcodes.IUSHR -> AbstractValue.of(left >>> right);
      case Opcodes.IAND -> AbstractValue.of(left & right);
      case Opcodes.IOR -> AbstractValue.of(left | right);
      case Opcodes.IXOR -> AbstractValue.of(left ^ right);
      default -> AbstractValue.ANY;
    };
  }

  private static void convert(int opcode, AbstractFrame frame) {
    int entry = (opcode - Opcodes.I2L) * 3;
    AbstractValue operand = frame.pop(CONVERSIONS.charAt(entry) - '0');
    AbstractValue result =
        switch (opcode) {
          case Opcodes.I2B -> fitting(operand, "B");
          case Opcodes.I2C -> fitting(operand, "C");
          case Opcodes.I2S -> fitting(operand, "S");
          default -> AbstractValue.ANY;
        };
    frame.push(result, CONVERSIONS.charAt(entry + 1) - '0');
  }
}
