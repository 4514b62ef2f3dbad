package dev.moat.program.lower;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/** A stack analysis in which each value remembers the instruction that pushed it. */
final class Producers extends BasicInterpreter {
  /** In the order of the opcodes that load a local. */
  private static final List<BasicValue> LOADED =
      List.of(
          BasicValue.INT_VALUE,
          BasicValue.LONG_VALUE,
          BasicValue.FLOAT_VALUE,
          BasicValue.DOUBLE_VALUE,
          BasicValue.REFERENCE_VALUE);

  Producers() {
    super(Opcodes.ASM9);
  }

  /** The instruction that pushed a value; where paths join, that of any one of them. */
  static @Nullable AbstractInsnNode of(BasicValue value) {
    return value instanceof Produced produced ? produced.producer : null;
  }

  private static @Nullable BasicValue mark(@Nullable BasicValue value, AbstractInsnNode producer) {
    return value == null ? null : new Produced(value.getType(), producer);
  }

  @Override
  public @Nullable BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
    return mark(super.newOperation(instruction), instruction);
  }

  @Override
  public @Nullable BasicValue copyOperation(AbstractInsnNode instruction, BasicValue value) {
    int opcode = instruction.getOpcode();
    return opcode <= Opcodes.ALOAD ? mark(LOADED.get(opcode - Opcodes.ILOAD), instruction) : value;
  }

  @Override
  public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
      throws AnalyzerException {
    return mark(super.unaryOperation(instruction, value), instruction);
  }

  @Override
  public @Nullable BasicValue binaryOperation(
      AbstractInsnNode instruction, BasicValue left, BasicValue right) throws AnalyzerException {
    return mark(super.binaryOperation(instruction, left, right), instruction);
  }

  @Override
  public @Nullable BasicValue naryOperation(
      AbstractInsnNode instruction, List<? extends BasicValue> values) throws AnalyzerException {
    return mark(super.naryOperation(instruction, values), instruction);
  }

  private static final class Produced extends BasicValue {
    final AbstractInsnNode producer;

    Produced(Type type, AbstractInsnNode producer) {
      super(type);
      this.producer = producer;
    }
  }
}
