package dev.moat.effects.identity;

import dev.moat.program.classfile.DefUse;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.analysis.Value;

/**
 * A value of a symbolic execution: an operator applied to other such values. Two that are equal
 * stand for the same value.
 *
 * @param size in slots
 * @param operator a literal, a field, a method, or any other name
 */
record Symbolic(int size, Object operator, List<Symbolic> operands) implements Value {
  static final Symbolic NULL = named("null");

  /** The receiver of {@code equals}. */
  static final Symbolic SELF = named("this");

  /** Its argument: the receiver itself, or another object of its class with the same fields. */
  static final Symbolic TWIN = named("twin");

  static Symbolic named(Object name) {
    return new Symbolic(1, name, List.of());
  }

  static Symbolic of(int literal) {
    return named(literal);
  }

  static Symbolic of(boolean literal) {
    return of(literal ? 1 : 0);
  }

  /** What an instruction without operands pushes; null unless that is a plain constant. */
  static @Nullable Symbolic pushedBy(AbstractInsnNode instruction, int size) {
    Long whole = DefUse.literal(instruction);
    if (whole != null && size == 1) {
      return of(whole.intValue());
    }
    if (instruction instanceof LdcInsnNode load) {
      return load.cst instanceof Number || load.cst instanceof Type
          ? new Symbolic(size, load.cst, List.of())
          : null;
    }
    return instruction.getOpcode() == Opcodes.ACONST_NULL
        ? NULL
        : new Symbolic(size, "opcode " + instruction.getOpcode(), List.of());
  }

  /** Whether it is the receiver or the argument of {@code equals}. */
  boolean isTwin() {
    return equals(SELF) || equals(TWIN);
  }

  /** Null unless it is an int that is known. */
  @Nullable Integer literal() {
    return operator instanceof Integer known ? known : null;
  }

  @Override
  public int getSize() {
    return size;
  }
}
