package dev.moat.program.lower;

import dev.moat.program.classfile.Code;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.JSRInlinerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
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

  private Listing(String owner, MethodNode method, int[] ordinals) throws AnalyzerException {
    this.method = method;
    this.ordinals = ordinals;
    this.frames = new Analyzer<>(new Producers()).analyze(owner, method);
  }

  static Listing of(Code code) throws AnalyzerException {
    boolean subroutines = false;
    for (int ordinal = 0; ordinal < code.size(); ordinal++) {
      subroutines |= code.instruction(ordinal).getOpcode() == Opcodes.JSR;
    }
    MethodNode method = subroutines ? withoutSubroutines(code) : code.node();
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

  /** The inliner copies line numbers along with instructions, so ordinals travel as lines. */
  private static MethodNode withoutSubroutines(Code code) {
    MethodNode original = code.node();
    MethodNode copy =
        new JSRInlinerAdapter(null, original.access, original.name, original.desc, null, null);
    int ordinal = 0;
    Map<LabelNode, LabelNode> clones = new HashMap<>();
    for (AbstractInsnNode instruction : original.instructions) {
      if (instruction instanceof LabelNode label) {
        clones.put(label, new LabelNode());
      }
    }
    for (TryCatchBlockNode block : original.tryCatchBlocks) {
      new TryCatchBlockNode(
              clones.get(block.start), clones.get(block.end), clones.get(block.handler), block.type)
          .accept(copy);
    }
    for (AbstractInsnNode instruction : original.instructions) {
      if (instruction.getOpcode() >= 0) {
        Label start = new Label();
        copy.visitLabel(start);
        copy.visitLineNumber(ordinal++, start);
      }
      if (!(instruction instanceof LineNumberNode)) {
        instruction.clone(clones).accept(copy);
      }
    }
    copy.visitMaxs(original.maxStack, original.maxLocals);
    copy.visitEnd();
    return copy;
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
    Frame<BasicValue> after = new Frame<>(frames[index]);
    try {
      after.execute(instruction(index), new Producers());
    } catch (AnalyzerException e) {
      throw new IllegalStateException("the analysis has already run this instruction", e);
    }
    return after;
  }

  /** The catch blocks that guard an instruction, in the order in which the JVM tries them. */
  List<TryCatchBlockNode> guards(int index) {
    List<TryCatchBlockNode> guards = List.of();
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      if (indexOf(block.start) <= index && index < indexOf(block.end)) {
        guards = guards.isEmpty() ? new ArrayList<>() : guards;
        guards.add(block);
      }
    }
    return guards;
  }
}
