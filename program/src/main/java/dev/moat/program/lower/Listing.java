package dev.moat.program.lower;

import dev.moat.program.classfile.Code;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * A method's instructions and labels with subroutines inlined, each with its ordinal in the
 * original code and the operand stack before it. An <em>index</em> is a place in this listing.
 */
final class Listing {
  private final MethodNode method;
  private final int[] ordinals;
  private final Frame<BasicValue>[] frames;
  private final Map<Integer, List<TryCatchBlockNode>> guards = new HashMap<>();

  private Listing(String owner, MethodNode method, int[] ordinals) throws AnalyzerException {
    this.method = method;
    this.ordinals = ordinals;
    this.frames =
        new Analyzer<>(new Producers()) {
          @Override
          protected Frame<BasicValue> newFrame(int locals, int stack) {
            return new StackFrame(locals, stack);
          }

          @Override
          protected Frame<BasicValue> newFrame(Frame<? extends BasicValue> frame) {
            return new StackFrame(frame);
          }
        }.analyze(owner, method);
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      for (int index = indexOf(block.start); index < indexOf(block.end); index++) {
        guards.computeIfAbsent(index, key -> new ArrayList<>(1)).add(block);
      }
    }
  }

  static Listing of(Code code) throws AnalyzerException {
    boolean subroutines = code.hasSubroutines();
    MethodNode method = subroutines ? Subroutines.inline(code) : code.node();
    LoweringLimits.checkShape(method);
    int[] ordinals = new int[method.instructions.size()];
    int index = 0;
    int ordinal = 0;
    for (AbstractInsnNode instruction : method.instructions) {
      if (subroutines && instruction instanceof LineNumberNode tag) {
        ordinal = tag.line;
      }
      ordinals[index++] = ordinal;
      if (!subroutines && instruction.getOpcode() >= 0) {
        ordinal++;
      }
    }
    return new Listing(code.method().owner(), method, ordinals);
  }

  MethodNode method() {
    return method;
  }

  int size() {
    return ordinals.length;
  }

  AbstractInsnNode instruction(int index) {
    return method.instructions.get(index);
  }

  int indexOf(AbstractInsnNode instruction) {
    return method.instructions.indexOf(instruction);
  }

  int ordinal(int index) {
    return ordinals[index];
  }

  /** The state before an instruction, or null if it is dead code. */
  @Nullable Frame<BasicValue> frame(int index) {
    return frames[index];
  }

  /** The state after a live instruction, before it joins any other path. */
  Frame<BasicValue> frameAfter(int index) {
    Frame<BasicValue> after = new StackFrame(frames[index]);
    try {
      after.execute(instruction(index), new Producers());
    } catch (AnalyzerException e) {
      throw new IllegalStateException("the analysis has already run this instruction", e);
    }
    return after;
  }

  /** The catch blocks that guard an instruction, in the order in which the JVM tries them. */
  List<TryCatchBlockNode> guards(int index) {
    return guards.getOrDefault(index, List.of());
  }
}
