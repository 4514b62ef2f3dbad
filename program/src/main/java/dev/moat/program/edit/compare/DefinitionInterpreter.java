package dev.moat.program.edit.compare;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.moat.program.edit.compare.Definition.Kind;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Interpreter;
import org.objectweb.asm.tree.analysis.Value;

/**
 * Gives each value the definitions that it may come from, through copies and casts. An int that is
 * computed has those of all its operands, since the local pass may fold it.
 */
final class DefinitionInterpreter extends Interpreter<DefinitionInterpreter.Defined> {
  private static final int MAX_TERMS = 16;

  private final BasicInterpreter types = new BasicInterpreter();
  private @Nullable Definition result;
  private List<Defined> operands = List.of();

  record Defined(BasicValue type, Set<Definition> definitions) implements Value {
    Defined(BasicValue type, Definition only) {
      this(type, Set.of(only));
    }

    @Override
    public int getSize() {
      return type.getSize();
    }
  }

  DefinitionInterpreter() {
    super(Opcodes.ASM9);
  }

  /** Precedes each instruction, with the definition of its result if it is an operation. */
  void begin(@Nullable Definition operationResult) {
    result = operationResult;
    operands = List.of();
  }

  /** What the last instruction took. */
  List<Defined> operands() {
    return operands;
  }

  @Override
  public @Nullable Defined newValue(@Nullable Type type) {
    BasicValue basic = types.newValue(type);
    return basic == null ? null : new Defined(basic, Set.of());
  }

  @Override
  public Defined newOperation(AbstractInsnNode instruction) throws AnalyzerException {
    return new Defined(
        types.newOperation(instruction), result == null ? constant(instruction) : result);
  }

  private static Definition constant(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof IntInsnNode push) {
      return Definition.constant(push.operand);
    }
    if (instruction instanceof LdcInsnNode load
        && (load.cst instanceof Integer || !(load.cst instanceof Number))) {
      return Definition.constant(load.cst);
    }
    if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) {
      return Definition.constant(opcode - Opcodes.ICONST_0);
    }
    return opcode == Opcodes.ACONST_NULL ? Definition.NULL : Definition.UNKNOWN;
  }

  @Override
  public Defined copyOperation(AbstractInsnNode instruction, Defined value) {
    return value;
  }

  @Override
  public @Nullable Defined unaryOperation(AbstractInsnNode instruction, Defined value)
      throws AnalyzerException {
    BasicValue type = types.unaryOperation(instruction, value.type());
    int opcode = instruction.getOpcode();
    if (instruction instanceof IincInsnNode step) {
      return apply(Opcodes.IADD, type, List.of(value, integer(step.incr)));
    }
    if (opcode >= Opcodes.IFEQ && opcode <= Opcodes.IFLE) {
      return apply(opcode, type, List.of(value, integer(0)));
    }
    if (opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL) {
      return apply(
          opcode, type, List.of(value, new Defined(BasicValue.REFERENCE_VALUE, Definition.NULL)));
    }
    return opcode == Opcodes.CHECKCAST || (opcode >= Opcodes.I2B && opcode <= Opcodes.I2S)
        ? new Defined(type, value.definitions())
        : apply(opcode, type, List.of(value));
  }

  @Override
  public @Nullable Defined binaryOperation(
      AbstractInsnNode instruction, Defined left, Defined right) throws AnalyzerException {
    BasicValue type = types.binaryOperation(instruction, left.type(), right.type());
    return apply(instruction.getOpcode(), type, List.of(left, right));
  }

  @Override
  public @Nullable Defined ternaryOperation(
      AbstractInsnNode instruction, Defined array, Defined index, Defined value) {
    return apply(instruction.getOpcode(), null, List.of(array, index, value));
  }

  @Override
  public @Nullable Defined naryOperation(
      AbstractInsnNode instruction, List<? extends Defined> values) throws AnalyzerException {
    BasicValue type = types.naryOperation(instruction, List.of());
    return apply(instruction.getOpcode(), type, List.copyOf(values));
  }

  @Override
  public void returnOperation(AbstractInsnNode instruction, Defined value, Defined expected) {}

  @Override
  public Defined merge(Defined known, Defined arriving) {
    BasicValue type = types.merge(known.type(), arriving.type());
    return type.equals(known.type()) && known.definitions().containsAll(arriving.definitions())
        ? known
        : new Defined(
            type, ImmutableSet.copyOf(Sets.union(known.definitions(), arriving.definitions())));
  }

  private @Nullable Defined apply(int opcode, @Nullable BasicValue type, List<Defined> taken) {
    operands = taken;
    if (type == null) {
      return null;
    }
    if (result != null) {
      return new Defined(type, result);
    }
    Set<Definition> terms = new HashSet<>(Set.of(new Definition(Kind.OPERATOR, opcode)));
    taken.forEach(operand -> terms.addAll(operand.definitions()));
    boolean followed =
        type.equals(BasicValue.INT_VALUE)
            && (opcode < Opcodes.I2L || opcode > Opcodes.DCMPG)
            && terms.size() <= MAX_TERMS
            && !terms.contains(Definition.UNKNOWN);
    return followed ? new Defined(type, terms) : new Defined(type, Definition.UNKNOWN);
  }

  private static Defined integer(int value) {
    return new Defined(BasicValue.INT_VALUE, Definition.constant(value));
  }
}
