package dev.moat.program.classfile;

import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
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
 * {@code throw} or in a call of a method that does nothing else. What is left is a different
 * program, for checks that excuse error handling. Instructions keep their ordinals.
 *
 * <pre>{@code
 * if (index < 0) { throw new IllegalArgumentException("bad " + index); }  // becomes: throw null
 * }</pre>
 */
public final class ThrowingPaths implements UnaryOperator<Code> {
  private final Function<String, @Nullable ClassFile> classes;
  private final Map<MethodRef, Boolean> alwaysThrows = new ConcurrentHashMap<>();

  /** Cuts the code of a program whose classes a function finds. */
  public ThrowingPaths(Function<String, @Nullable ClassFile> classes) {
    this.classes = classes;
  }

  @Override
  public Code apply(Code code) {
    BitSet doomed = doomed(code, this::alwaysThrows);
    if (doomed.isEmpty()) {
      return code;
    }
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
  private boolean alwaysThrows(MethodInsnNode call) {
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
            callee.ref(), method -> doomed(file.written(method), inner -> false).get(0));
  }

  /** One backward sweep: an instruction that can jump back may loop, and so is never doomed. */
  private static BitSet doomed(Code code, Predicate<MethodInsnNode> neverReturns) {
    BitSet doomed = new BitSet();
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at = code.size() - 1; at >= 0; at--) {
      AbstractInsnNode instruction = code.instruction(at);
      if (instruction.getOpcode() == Opcodes.RET || instruction.getOpcode() == Opcodes.JSR) {
        return new BitSet();
      }
      List<Integer> next = new ArrayList<>(2);
      Jumps.targetsOf(instruction).forEach(label -> next.add(ordinals.applyAsInt(label)));
      if (Jumps.fallsThrough(instruction)) {
        next.add(at + 1);
      }
      int from = at;
      doomed.set(
          at,
          instruction.getOpcode() == Opcodes.ATHROW
              || (!next.isEmpty()
                  && next.stream()
                      .allMatch(
                          to ->
                              to > from
                                  && doomed.get(to)
                                  && !recovers(code, from, to, ordinals, doomed)))
              || (instruction instanceof MethodInsnNode call && neverReturns.test(call)));
    }
    return doomed;
  }

  /**
   * Whether a step leaves a {@code try} block whose handler goes on normally.
   *
   * <pre>{@code
   * try { mustFail(new Input()); } catch (Expected e) { return; }
   * throw new AssertionError();  // the only path that is cut
   * }</pre>
   */
  private static boolean recovers(
      Code code, int from, int to, ToIntFunction<LabelNode> ordinals, BitSet doomed) {
    for (TryCatchBlockNode block : code.node().tryCatchBlocks) {
      int end = ordinals.applyAsInt(block.end);
      int handler = ordinals.applyAsInt(block.handler);
      boolean leaves = ordinals.applyAsInt(block.start) <= from && from < end && to >= end;
      if (leaves && handler > from && !doomed.get(handler)) {
        return true;
      }
    }
    return false;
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
