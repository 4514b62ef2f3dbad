package dev.moat.program.classfile;

import dev.moat.program.symbol.Types;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * The types that each {@code throw} of a method may throw, by the definitions that reach it.
 *
 * <pre>{@code
 * throw busy ? new Retry() : failure();  // exactly Retry, or any subtype of the result's type
 * }</pre>
 */
final class ThrownTypes {
  private static final long MAX_FRAME_SLOTS = 200_000;

  private static final Bound ANY = new Bound(Types.THROWABLE, false);

  private final Code code;
  private final @Nullable Frame<SourceValue> @Nullable [] frames;

  /** An object of exactly one class, or else null or any object of a type. */
  record Bound(String name, boolean exact) {}

  ThrownTypes(Code code) {
    this.code = code;
    this.frames = code.analyse(new ReachingDefinitions(), MAX_FRAME_SLOTS);
  }

  /** What the {@code throw} with an ordinal may throw. */
  List<Bound> at(int ordinal) {
    Frame<SourceValue> frame =
        frames == null ? null : frames[code.node().instructions.indexOf(code.instruction(ordinal))];
    return frame == null
        ? List.of(ANY)
        : frame.getStack(frame.getStackSize() - 1).insns.stream().map(ThrownTypes::of).toList();
  }

  private static Bound of(AbstractInsnNode definition) {
    if (definition instanceof TypeInsnNode typed) {
      return new Bound(typed.desc, typed.getOpcode() == Opcodes.NEW);
    }
    if (definition instanceof MethodInsnNode call) {
      return new Bound(Type.getReturnType(call.desc).getInternalName(), false);
    }
    return definition instanceof FieldInsnNode load
        ? new Bound(Type.getType(load.desc).getInternalName(), false)
        : ANY;
  }

  /** Looks through copies, and gives parameters and caught exceptions a definition too. */
  private static final class ReachingDefinitions extends SourceInterpreter {
    private final AbstractInsnNode outside = new InsnNode(Opcodes.NOP);

    ReachingDefinitions() {
      super(Opcodes.ASM9);
    }

    @Override
    public @Nullable SourceValue newValue(@Nullable Type type) {
      SourceValue value = super.newValue(type);
      return value == null ? null : new SourceValue(value.size, outside);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode instruction, SourceValue value) {
      return value;
    }
  }
}
