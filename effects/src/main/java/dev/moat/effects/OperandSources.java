package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Where the operands of a method's instructions come from. The flow form has no step for a
 * primitive load or store, a comparison or a monitor, so this finds the values that they work on.
 * Unlike {@link DefUse} it never gives up on an operand, however many sources that has.
 */
public final class OperandSources {
  private static final long MAX_SLOTS = 2_000_000;

  private final Code code;
  private final @Nullable Frame<SourceValue>[] frames;
  private final ListMultimap<AbstractInsnNode, Integer> values = ArrayListMultimap.create();

  private OperandSources(
      Code code,
      Flow flow,
      @Nullable Frame<SourceValue>[] frames,
      List<AbstractInsnNode> parameters) {
    this.code = code;
    this.frames = frames;
    for (int position = 0; position < parameters.size(); position++) {
      values.put(parameters.get(position), position);
    }
    for (Step step : flow.steps()) {
      int target =
          step instanceof Step.Call call
              ? call.result()
              : step instanceof Step.Definition definition ? definition.target() : Step.NONE;
      // A catch block's value has the ordinal of the first instruction in it.
      boolean caught = step instanceof Step.Shared shared && shared.exactType() == null;
      if (target != Step.NONE && step.at() != Step.NOWHERE && !caught) {
        values.put(code.instruction(step.at()), target);
      }
    }
  }

  /** Null if the code is too large. */
  public static @Nullable OperandSources of(Code code, Flow flow) {
    ThroughCopies interpreter = new ThroughCopies();
    @Nullable Frame<SourceValue>[] frames = code.analyse(interpreter, MAX_SLOTS);
    return frames == null ? null : new OperandSources(code, flow, frames, interpreter.parameters);
  }

  public boolean mayRun(int at) {
    return frame(at) != null;
  }

  /**
   * The flow values that an operand may be, null aside. {@link Step#NONE} stands for a constant or
   * a caught exception.
   *
   * @param depth how many operands lie above it
   */
  public SortedSet<Integer> values(int at, int depth) {
    SortedSet<Integer> found = new TreeSet<>();
    for (AbstractInsnNode source : sources(at, depth)) {
      if (source.getOpcode() != Opcodes.ACONST_NULL) {
        found.addAll(values.containsKey(source) ? values.get(source) : List.of(Step.NONE));
      }
    }
    return found;
  }

  /** The one instruction that yields an operand unless it is null; null if there are several. */
  public @Nullable AbstractInsnNode onlySource(int at, int depth) {
    List<AbstractInsnNode> found =
        sources(at, depth).stream()
            .filter(source -> source.getOpcode() != Opcodes.ACONST_NULL)
            .toList();
    return found.size() == 1 ? found.get(0) : null;
  }

  /** Whether an operand is the receiver, or an object that the method has just made. */
  boolean isNeverNull(int at, int depth) {
    boolean hasReceiver = (code.node().access & Opcodes.ACC_STATIC) == 0;
    return sources(at, depth).stream()
        .allMatch(
            source ->
                source.getOpcode() == Opcodes.NEW
                    || (source instanceof LdcInsnNode load && load.cst instanceof String)
                    || (hasReceiver && values.get(source).equals(List.of(0))));
  }

  /** Whether the top operand is a whole number of at least some size. */
  boolean isAtLeast(int at, int least) {
    return sources(at, 0).stream()
        .map(DefUse::literal)
        .allMatch(number -> number != null && number >= least);
  }

  private Set<AbstractInsnNode> sources(int at, int depth) {
    Frame<SourceValue> frame = requireNonNull(frame(at));
    return frame.getStack(frame.getStackSize() - 1 - depth).insns;
  }

  private @Nullable Frame<SourceValue> frame(int at) {
    return frames[code.node().instructions.indexOf(code.instruction(at))];
  }

  private static final class ThroughCopies extends SourceInterpreter {
    /** A stand-in for an instruction that yields each parameter. */
    final List<AbstractInsnNode> parameters = new ArrayList<>();

    ThroughCopies() {
      super(Opcodes.ASM9);
    }

    @Override
    public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
      parameters.add(new InsnNode(Opcodes.NOP));
      return new SourceValue(type.getSize(), parameters.get(parameters.size() - 1));
    }

    @Override
    public SourceValue newExceptionValue(
        TryCatchBlockNode block, Frame<SourceValue> frame, Type type) {
      return new SourceValue(1, block.handler);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode instruction, SourceValue value) {
      return value;
    }
  }
}
