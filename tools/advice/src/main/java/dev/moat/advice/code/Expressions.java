package dev.moat.advice.code;

import java.util.List;
import org.objectweb.asm.Opcodes;

/** Whether the parts of an expression can be evaluated at another time, or not at all. */
public final class Expressions {
  private Expressions() {}

  /** Whether each operand is written as a local variable or a constant. */
  public static boolean hasPlainOperands(Instruction at) {
    List<Instruction> all = at.method().instructions();
    int end = all.indexOf(at);
    int start = end - at.operands().size();
    if (start < 0 || !all.subList(start, end).stream().allMatch(Expressions::isPlain)) {
      return false;
    }
    // A jump into them ends a conditional operand.
    List<Instruction> inside = all.subList(start + 1, end + 1);
    return all.stream().flatMap(each -> each.successors.stream()).filter(inside::contains).count()
        == inside.size();
  }

  /** Whether one instruction follows another with no assignment to a local variable between. */
  public static boolean keepsLocals(Instruction from, Instruction to) {
    return from.offset() < to.offset()
        && from.method().instructions().stream()
            .filter(each -> each.offset() > from.offset() && each.offset() < to.offset())
            .noneMatch(
                each ->
                    each.opcode() == Opcodes.IINC || isIn(each, Opcodes.ISTORE, Opcodes.ASTORE));
  }

  /** Whether a method makes no call, takes no lock and writes nothing, unless it is to throw. */
  public static boolean onlyTests(DataFlow method) {
    return !method.is(Opcodes.ACC_SYNCHRONIZED)
        && method.instructions().stream().filter(Expressions::mayAct).allMatch(Reach::onlyThrows);
  }

  private static boolean mayAct(Instruction at) {
    return at.isCall()
        || at.opcode() == Opcodes.PUTFIELD
        || at.opcode() == Opcodes.PUTSTATIC
        || at.opcode() == Opcodes.MONITORENTER
        || isIn(at, Opcodes.IASTORE, Opcodes.SASTORE);
  }

  private static boolean isPlain(Instruction at) {
    return at.isConstant() || isIn(at, Opcodes.ILOAD, Opcodes.ALOAD);
  }

  private static boolean isIn(Instruction at, int firstOpcode, int lastOpcode) {
    return at.opcode() >= firstOpcode && at.opcode() <= lastOpcode;
  }
}
