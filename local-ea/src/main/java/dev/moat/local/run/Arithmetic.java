package dev.moat.local.run;

import dev.moat.local.state.Frame;
import dev.moat.local.state.Value;
import dev.moat.program.symbol.Types;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;

/**
 * The instructions that touch only the stack. Ints are computed if they are known; nothing else is.
 */
final class Arithmetic {
  /** The slots that each conversion takes and gives, from {@code i2l} to {@code dcmpg}. */
  private static final String CONVERSIONS =
      "12 11 12 21 21 22 11 12 12 21 22 21 11 11 11 41 21 21 41 41";

  private Arithmetic() {}

  static void execute(AbstractInsnNode instruction, Frame frame) {
    int opcode = instruction.getOpcode();
    if (opcode >= Opcodes.I2L) {
      convert(opcode, frame);
    } else if (opcode >= Opcodes.IADD) {
      compute(opcode, frame);
    } else if (opcode >= Opcodes.POP) {
      shuffle(opcode, frame);
    } else if (instruction instanceof IntInsnNode push) {
      frame.push(Value.of(push.operand));
    } else if (opcode >= Opcodes.LCONST_0) {
      frame.push(Value.ANY, opcode >= Opcodes.FCONST_0 && opcode <= Opcodes.FCONST_2 ? 1 : 2);
    } else if (opcode != Opcodes.NOP) {
      frame.push(Value.of(opcode - Opcodes.ICONST_0));
    }
  }

  /** The JVM narrows an int that it stores or returns as a smaller type. */
  static Value fitting(Value value, String descriptor) {
    if (Types.isReference(descriptor)) {
      return value.isReference() ? value : Value.VAGUE;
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
        : Value.ANY;
  }

  private static void shuffle(int opcode, Frame frame) {
    switch (opcode) {
      case Opcodes.POP -> frame.pop();
      case Opcodes.POP2 -> frame.pop(2);
      case Opcodes.DUP, Opcodes.DUP_X1, Opcodes.DUP_X2 -> frame.duplicate(1, opcode - Opcodes.DUP);
      case Opcodes.DUP2, Opcodes.DUP2_X1, Opcodes.DUP2_X2 ->
          frame.duplicate(2, opcode - Opcodes.DUP2);
      default -> {
        Value upper = frame.pop();
        Value lower = frame.pop();
        frame.push(upper);
        frame.push(lower);
      }
    }
  }

  /** Among these opcodes, the odd ones are for longs and doubles. */
  private static void compute(int opcode, Frame frame) {
    int size = 1 + opcode % 2;
    boolean negation = opcode >= Opcodes.INEG && opcode <= Opcodes.DNEG;
    boolean shift = opcode >= Opcodes.ISHL && opcode <= Opcodes.LUSHR;
    Value right = negation ? Value.ZERO : frame.pop(shift ? 1 : size);
    Value left = frame.pop(size);
    frame.push(
        left.isConstant() && right.isConstant()
            ? fold(opcode, left.constant(), right.constant())
            : Value.ANY,
        size);
  }

  private static Value fold(int opcode, int left, int right) {
    return switch (opcode) {
      case Opcodes.IADD -> Value.of(left + right);
      case Opcodes.ISUB -> Value.of(left - right);
      case Opcodes.IMUL -> Value.of(left * right);
      case Opcodes.IDIV -> right == 0 ? Value.ANY : Value.of(left / right);
      case Opcodes.IREM -> right == 0 ? Value.ANY : Value.of(left % right);
      case Opcodes.INEG -> Value.of(-left);
      case Opcodes.ISHL -> Value.of(left << right);
      case Opcodes.ISHR -> Value.of(left >> right);
      case Opcodes.IUSHR -> Value.of(left >>> right);
      case Opcodes.IAND -> Value.of(left & right);
      case Opcodes.IOR -> Value.of(left | right);
      case Opcodes.IXOR -> Value.of(left ^ right);
      default -> Value.ANY;
    };
  }

  private static void convert(int opcode, Frame frame) {
    int entry = (opcode - Opcodes.I2L) * 3;
    Value operand = frame.pop(CONVERSIONS.charAt(entry) - '0');
    Value result =
        switch (opcode) {
          case Opcodes.I2B -> fitting(operand, "B");
          case Opcodes.I2C -> fitting(operand, "C");
          case Opcodes.I2S -> fitting(operand, "S");
          default -> Value.ANY;
        };
    frame.push(result, CONVERSIONS.charAt(entry + 1) - '0');
  }
}
