package dev.moat.effects.identity;

import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** What each instruction but a jump or a return yields in the proof of {@link Reflexivity}. */
final class SymbolicRules extends Interpreter<Symbolic> {
  private final SourceInterpreter sizes = new SourceInterpreter();
  private final SourceValue any = new SourceValue(1);
  private final Hierarchy hierarchy;
  private final String className;
  private final PathConditions conditions;
  private final Calls calls;

  /** Gives the result of a call. */
  interface Calls {
    Symbolic result(MethodInsnNode call, List<Symbolic> arguments);
  }

  /** The class is that of the twins. */
  SymbolicRules(Hierarchy hierarchy, String className, PathConditions conditions, Calls calls) {
    super(Opcodes.ASM9);
    this.hierarchy = hierarchy;
    this.className = className;
    this.conditions = conditions;
    this.calls = calls;
  }

  void apply(AbstractInsnNode instruction, Frame<Symbolic> frame) {
    if (!isFollowed(instruction)) {
      throw new Refuted("may write, allocate, throw, or do what is not followed");
    }
    try {
      frame.execute(instruction, this);
    } catch (AnalyzerException e) {
      throw new Refuted("is not valid code");
    }
  }

  private static boolean isFollowed(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return switch (opcode) {
      case Opcodes.IDIV, Opcodes.LDIV, Opcodes.IREM, Opcodes.LREM, Opcodes.IINC -> false;
      case Opcodes.GETFIELD, Opcodes.ARRAYLENGTH, Opcodes.CHECKCAST, Opcodes.INSTANCEOF -> true;
      case Opcodes.INVOKEDYNAMIC -> true;
      default ->
          instruction instanceof MethodInsnNode
              || opcode <= Opcodes.ALOAD
              || (opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE)
              || (opcode >= Opcodes.POP && opcode <= Opcodes.DCMPG);
    };
  }

  @Override
  public Symbolic newValue(@Nullable Type type) {
    return Symbolic.named("unusable");
  }

  @Override
  public Symbolic newOperation(AbstractInsnNode instruction) {
    Symbolic constant = Symbolic.pushedBy(instruction, sizes.newOperation(instruction).size);
    if (constant == null) {
      throw new Refuted("loads a constant that is not followed");
    }
    return constant;
  }

  @Override
  public Symbolic copyOperation(AbstractInsnNode instruction, Symbolic value) {
    return value;
  }

  @Override
  public Symbolic unaryOperation(AbstractInsnNode instruction, Symbolic value) {
    int size = sizes.unaryOperation(instruction, any).size;
    if (instruction instanceof FieldInsnNode access) {
      FieldRef named = FieldRef.of(access);
      return new Symbolic(
          size,
          Objects.requireNonNullElse(hierarchy.resolve(named), named),
          List.of(conditions.dereference(value)));
    }
    if (instruction instanceof TypeInsnNode test) {
      Hierarchy.Fit fit = value.isTwin() ? hierarchy.fit(className, test.desc) : null;
      if (test.getOpcode() == Opcodes.INSTANCEOF) {
        return Symbolic.of(
            fit == Hierarchy.Fit.YES
                || (fit != Hierarchy.Fit.NO
                    && conditions.decide("instanceof " + test.desc, value)));
      }
      if (fit != Hierarchy.Fit.YES) {
        throw new Refuted("may fail to cast to " + Types.display(test.desc));
      }
      return value;
    }
    return applied(
        instruction,
        size,
        instruction.getOpcode() == Opcodes.ARRAYLENGTH ? conditions.dereference(value) : value);
  }

  @Override
  public Symbolic binaryOperation(AbstractInsnNode instruction, Symbolic left, Symbolic right) {
    int opcode = instruction.getOpcode();
    if (opcode >= Opcodes.LCMP && left.equals(right)) {
      boolean unordered = opcode != Opcodes.LCMP && conditions.decide("NaN", left);
      return Symbolic.of(
          !unordered ? 0 : opcode == Opcodes.FCMPL || opcode == Opcodes.DCMPL ? -1 : 1);
    }
    return applied(instruction, sizes.binaryOperation(instruction, any, any).size, left, right);
  }

  private static Symbolic applied(AbstractInsnNode instruction, int size, Symbolic... operands) {
    return new Symbolic(size, "opcode " + instruction.getOpcode(), List.of(operands));
  }

  @Override
  public Symbolic naryOperation(AbstractInsnNode instruction, List<? extends Symbolic> values) {
    if (instruction instanceof MethodInsnNode call) {
      return calls.result(call, List.copyOf(values));
    }
    InvokeDynamicInsnNode call = (InvokeDynamicInsnNode) instruction;
    if (call.bsm.getOwner().equals("java/lang/runtime/ObjectMethods")
        && call.name.equals("equals")
        && values.stream().allMatch(Symbolic::isTwin)) {
      return Symbolic.of(true);
    }
    throw Refuted.notFollowed(MethodRef.of(call.bsm));
  }

  @Override
  public Symbolic ternaryOperation(
      AbstractInsnNode instruction, Symbolic array, Symbolic index, Symbolic value) {
    throw new IllegalStateException("a store is not followed");
  }

  @Override
  public void returnOperation(AbstractInsnNode instruction, Symbolic value, Symbolic expected) {
    throw new IllegalStateException("a return ends the execution");
  }

  @Override
  public Symbolic merge(Symbolic left, Symbolic right) {
    throw new IllegalStateException("paths are not merged");
  }
}
