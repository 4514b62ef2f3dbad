package dev.moat.advice.code;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** Whether the parts of an expression can be evaluated at another time, or not at all. */
public final class Expressions {
  private Expressions() {}

  /** Whether each operand is written as a local variable or a constant. */
  public static boolean hasPlainOperands(Instruction at) {
    return isWrittenWith(at, Expressions::isPlain);
  }

  /** Whether the operands of a call, but for one, only read variables, fields and constants. */
  public static boolean onlyReadsBesides(Instruction call, Instruction operand) {
    return isWrittenWith(
        call,
        part ->
            isPlain(part)
                || part.equals(operand)
                || part.opcode() == Opcodes.GETSTATIC
                || (part.opcode() == Opcodes.GETFIELD
                    && part.method().isThis(part.operands().get(0))));
  }

  /**
   * Whether the code of all operands is straight, and has only some parts, which each make a value.
   */
  private static boolean isWrittenWith(Instruction at, Predicate<Instruction> allowed) {
    List<Instruction> all = at.method().instructions();
    int end = all.indexOf(at);
    int start = end;
    int missing = at.operands().size();
    while (missing > 0) {
      if (--start < 0 || !allowed.test(all.get(start))) {
        return false;
      }
      missing += all.get(start).operands().size() - 1;
    }
    // A jump into them ends a conditional operand.
    List<Instruction> inside = all.subList(start + 1, end + 1);
    return all.stream().flatMap(each -> each.successors.stream()).filter(inside::contains).count()
        == inside.size();
  }

  /** The instructions that are written between two others. */
  public static Stream<Instruction> between(Instruction from, Instruction to) {
    return from.method().instructions().stream()
        .filter(each -> each.offset() > from.offset() && each.offset() < to.offset());
  }

  /** Whether a value is sure to be used before anything else happens. */
  public static boolean isUsedAtOnce(Instruction value) {
    return value.uses().stream()
        .map(Operand::user)
        .anyMatch(
            user ->
                user.offset() > value.offset()
                    && between(value, user).noneMatch(each -> mayAct(each) || branches(each)));
  }

  /** Whether it is a jump, a switch, a return or a throw. */
  public static boolean branches(Instruction at) {
    return at.successors.size() != 1 || at.opcode() == Opcodes.GOTO;
  }

  public static boolean setsLocal(Instruction at) {
    return at.opcode() == Opcodes.IINC || isIn(at, Opcodes.ISTORE, Opcodes.ASTORE);
  }

  /** Whether one instruction follows another with no assignment to a local variable between. */
  public static boolean keepsLocals(Instruction from, Instruction to) {
    return from.offset() < to.offset() && between(from, to).noneMatch(Expressions::setsLocal);
  }

  /** Whether a method makes no call, takes no lock and writes nothing, unless it is to throw. */
  public static boolean onlyTests(DataFlow method) {
    return !method.is(Opcodes.ACC_SYNCHRONIZED)
        && method.instructions().stream().filter(Expressions::mayAct).allMatch(Reach::onlyThrows);
  }

  /** Whether it calls, locks or writes to the heap. */
  public static boolean mayAct(Instruction at) {
    return at.isCall()
        || (at.opcode() == Opcodes.INVOKEDYNAMIC && !at.isLambda())
        || at.opcode() == Opcodes.PUTFIELD
        || at.opcode() == Opcodes.PUTSTATIC
        || at.opcode() == Opcodes.MONITORENTER
        || isIn(at, Opcodes.IASTORE, Opcodes.SASTORE);
  }

  public static boolean isPlain(Instruction at) {
    return at.isConstant() || isIn(at, Opcodes.ILOAD, Opcodes.ALOAD);
  }

  private static boolean isIn(Instruction at, int firstOpcode, int lastOpcode) {
    return at.opcode() >= firstOpcode && at.opcode() <= lastOpcode;
  }
}
