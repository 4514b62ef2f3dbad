package dev.moat.program.throwing;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Cuts short the paths that only throw: those from which every way on, without a loop, ends in a
 * {@code throw} that nothing recovers from, or in a call of a method that does nothing else. What
 * is left is a different program, for checks that excuse error handling. Instructions keep their
 * ordinals.
 *
 * <p>The invariant: no instruction on such a path may raise an exception that a handler recovers
 * from, in the method or in a caller.
 *
 * <pre>{@code
 * if (index < 0) { throw new IllegalArgumentException("bad " + index); }  // becomes: throw null
 * }</pre>
 */
public final class ThrowingPaths implements UnaryOperator<Code> {
  private static final Set<Integer> PROLOGUE =
      Set.of(Opcodes.ASTORE, Opcodes.ALOAD, Opcodes.MONITOREXIT);

  private final RaisedExceptions exceptions;
  private final Memo<List<Object>, Boolean> alwaysThrows;

  /**
   * What is left of a method.
   *
   * @param caught for an instruction, the exceptions after which the method or a caller goes on
   */
  public record Cut(Code code, IntFunction<List<String>> caught) {}

  /** Cuts the code of a program whose classes a function finds. */
  public ThrowingPaths(Function<String, @Nullable ClassFile> classes, MemoGraph memos) {
    this.alwaysThrows = new Memo<>(memos);
    this.exceptions = new RaisedExceptions(classes, memos);
  }

  @Override
  public Code apply(Code code) {
    return cut(code, List.of()).code();
  }

  /** Cuts the code as it is written, for callers that recover from exceptions of some types. */
  public Cut cut(Code code, List<String> caughtByCallers) {
    if (caughtByCallers.contains(Types.THROWABLE)) {
      return new Cut(code, at -> List.of(Types.THROWABLE));
    }
    Sweep sweep = new Sweep(code, caughtByCallers, true);
    return new Cut(sweep.doomed.isEmpty() ? code : without(code, sweep.doomed), sweep::caught);
  }

  private static Code without(Code code, BitSet doomed) {
    Set<LabelNode> targets = Jumps.targetsIn(code.node());
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    BitSet joins = new BitSet();
    targets.forEach(label -> joins.set(Math.max(0, ordinals.applyAsInt(label))));
    Map<AbstractInsnNode, AbstractInsnNode> replacements = new HashMap<>();
    for (int at = doomed.nextSetBit(0); at >= 0; at = doomed.nextSetBit(at + 1)) {
      if (Jumps.fallsThrough(code.instruction(at)) && at + 1 < code.size() && !joins.get(at + 1)) {
        replacements.put(code.instruction(at), new InsnNode(Opcodes.ACONST_NULL));
        at++;
        replacements.put(code.instruction(at), new InsnNode(Opcodes.ATHROW));
      }
    }
    return code.withNode(copy(code.node(), replacements));
  }

  /** Only the callee's own {@code throw}s count, so that no answer depends on another. */
  private boolean alwaysThrows(MethodInsnNode call, List<String> caught) {
    Code callee = exceptions.onlyTarget(call);
    return callee != null
        && !exceptions.jvmMayRaise(call, caught)
        && alwaysThrows.get(
            List.of(callee.method(), caught), () -> new Sweep(callee, caught, false).doomed.get(0));
  }

  /** One backward sweep: an instruction that can jump back may loop, and so is never doomed. */
  private final class Sweep {
    final BitSet doomed = new BitSet();

    private final Code code;
    private final List<String> caughtByCallers;
    private final ToIntFunction<LabelNode> ordinals;

    Sweep(Code code, List<String> caughtByCallers, boolean followsCalls) {
      this.code = code;
      this.caughtByCallers = caughtByCallers;
      this.ordinals = Jumps.ordinalsIn(code.node());
      RaisedExceptions.InMethod raised = exceptions.in(code);
      for (int at = code.size() - 1; at >= 0; at--) {
        AbstractInsnNode instruction = code.instruction(at);
        if (instruction.getOpcode() == Opcodes.RET || instruction.getOpcode() == Opcodes.JSR) {
          doomed.clear();
          return;
        }
        boolean endsInThrow = instruction.getOpcode() == Opcodes.ATHROW || leadsOnlyToDoom(at);
        doomed.set(
            at,
            (endsInThrow && !raised.mayRaise(at, caught(at)))
                || (followsCalls
                    && instruction instanceof MethodInsnNode call
                    && alwaysThrows(call, caught(at))));
      }
    }

    /** Sorted. */
    List<String> caught(int at) {
      return Stream.concat(
              caughtByCallers.stream(),
              recovering(at).map(block -> Objects.toString(block.type, Types.THROWABLE)))
          .distinct()
          .sorted()
          .toList();
    }

    private boolean leadsOnlyToDoom(int at) {
      List<Integer> next = new ArrayList<>(2);
      Jumps.targetsOf(code.instruction(at)).forEach(label -> next.add(ordinals.applyAsInt(label)));
      if (Jumps.fallsThrough(code.instruction(at))) {
        next.add(at + 1);
      }
      return !next.isEmpty() && next.stream().allMatch(to -> to > at && doomed.get(to));
    }

    private Stream<TryCatchBlockNode> recovering(int at) {
      return code.node().tryCatchBlocks.stream()
          .filter(
              block -> {
                int handler = ordinals.applyAsInt(block.handler);
                return covers(block, at)
                    && (handler > at ? !doomed.get(handler) : !isInPrologue(handler, at));
              });
    }

    /**
     * The handler of a {@code finally} or {@code synchronized} block guards its own first
     * instructions. Starting those again opens no new way on.
     */
    private boolean isInPrologue(int handler, int at) {
      return handler >= 0
          && IntStream.rangeClosed(handler, at)
              .allMatch(ordinal -> PROLOGUE.contains(code.instruction(ordinal).getOpcode()));
    }

    private boolean covers(TryCatchBlockNode block, int at) {
      return ordinals.applyAsInt(block.start) <= at && at < ordinals.applyAsInt(block.end);
    }
  }

  private static MethodNode copy(
      MethodNode method, Map<AbstractInsnNode, AbstractInsnNode> replacements) {
    Map<LabelNode, LabelNode> labels = new HashMap<>();
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof LabelNode label) {
        labels.put(label, new LabelNode());
      }
    }
    MethodNode copy = new MethodNode(method.access, method.name, method.desc, null, null);
    for (AbstractInsnNode instruction : method.instructions) {
      AbstractInsnNode replacement = replacements.get(instruction);
      copy.instructions.add(replacement != null ? replacement : instruction.clone(labels));
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      copy.tryCatchBlocks.add(
          new TryCatchBlockNode(
              labels.get(block.start),
              labels.get(block.end),
              labels.get(block.handler),
              block.type));
    }
    copy.maxLocals = method.maxLocals;
    copy.maxStack = method.maxStack + 1;
    return copy;
  }
}
