package dev.moat.program.classfile;

import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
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
 * <pre>{@code
 * if (index < 0) { throw new IllegalArgumentException("bad " + index); }  // becomes: throw null
 * }</pre>
 */
public final class ThrowingPaths implements UnaryOperator<Code> {
  private final Function<String, @Nullable ClassFile> classes;
  private final Map<List<Object>, Boolean> alwaysThrows = new ConcurrentHashMap<>();

  /**
   * What is left of a method.
   *
   * @param caught for an instruction, the exceptions after which the method or a caller goes on
   */
  public record Cut(Code code, IntFunction<List<String>> caught) {}

  /** Cuts the code of a program whose classes a function finds. */
  public ThrowingPaths(Function<String, @Nullable ClassFile> classes) {
    this.classes = classes;
  }

  @Override
  public Code apply(Code code) {
    return cut(code, List.of()).code();
  }

  /** Cuts the code as it is written, for callers that recover from exceptions of some types. */
  public Cut cut(Code code, List<String> caughtByCallers) {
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
    ClassFile file = classes.apply(call.owner);
    Member callee =
        file == null ? null : file.method(new MethodRef(call.owner, call.name, call.desc));
    if (file == null || callee == null || callee.isAbstract() || callee.isNative()) {
      return false;
    }
    boolean bound =
        call.getOpcode() == Opcodes.INVOKESPECIAL
            || callee.isStatic()
            || callee.isPrivate()
            || callee.isFinal()
            || file.isFinal();
    return bound
        && alwaysThrows.computeIfAbsent(
            List.of(callee.ref(), caught),
            key -> new Sweep(file.written(callee.ref()), caught, false).doomed.get(0));
  }

  /** A missing class may extend anything. */
  private boolean mayExtend(String type, String supertype) {
    for (String name = type; name != null && !name.equals(supertype); ) {
      ClassFile file = classes.apply(name);
      if (file == null) {
        return true;
      }
      if (file.superName() == null) {
        return false;
      }
      name = file.superName();
    }
    return true;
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
      for (int at = code.size() - 1; at >= 0; at--) {
        AbstractInsnNode instruction = code.instruction(at);
        if (instruction.getOpcode() == Opcodes.RET || instruction.getOpcode() == Opcodes.JSR) {
          doomed.clear();
          return;
        }
        doomed.set(
            at,
            instruction.getOpcode() == Opcodes.ATHROW
                ? isUncaught(at)
                : leadsOnlyToDoom(at)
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

    /** The type of an exception is known only if a call has just made or returned it. */
    private boolean isUncaught(int at) {
      MethodInsnNode source =
          at > 0 && code.instruction(at - 1) instanceof MethodInsnNode call ? call : null;
      boolean exact = source != null && source.name.equals("<init>");
      String thrown =
          source == null
              ? Types.THROWABLE
              : exact ? source.owner : Type.getReturnType(source.desc).getInternalName();
      return caught(at).stream()
          .noneMatch(type -> mayExtend(thrown, type) || (!exact && mayExtend(type, thrown)));
    }

    /**
     * A step out of a {@code try} block that recovers does not count.
     *
     * <pre>{@code
     * try { mustFail(new Input()); } catch (Expected e) { return; }
     * throw new AssertionError();  // the only path that is cut
     * }</pre>
     */
    private boolean leadsOnlyToDoom(int at) {
      List<Integer> next = new ArrayList<>(2);
      Jumps.targetsOf(code.instruction(at)).forEach(label -> next.add(ordinals.applyAsInt(label)));
      if (Jumps.fallsThrough(code.instruction(at))) {
        next.add(at + 1);
      }
      return !next.isEmpty()
          && next.stream()
              .allMatch(
                  to ->
                      to > at
                          && doomed.get(to)
                          && recovering(at).allMatch(block -> covers(block, to)));
    }

    /** The handler of a {@code synchronized} block guards itself, and only throws on. */
    private Stream<TryCatchBlockNode> recovering(int at) {
      return code.node().tryCatchBlocks.stream()
          .filter(
              block -> {
                int handler = ordinals.applyAsInt(block.handler);
                return covers(block, at)
                    && !covers(block, handler)
                    && (handler <= at || !doomed.get(handler));
              });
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
