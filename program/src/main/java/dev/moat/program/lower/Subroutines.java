package dev.moat.program.lower;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.Code;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.JSRInlinerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Inlines {@code jsr} and {@code ret}. The inliner copies line numbers along with instructions, so
 * ordinals travel as lines.
 */
final class Subroutines {
  private final Code code;
  private long copies;

  private Subroutines(Code code) {
    this.code = code;
  }

  static MethodNode inline(Code code) {
    return new Subroutines(code).run();
  }

  private MethodNode run() {
    MethodNode original = code.node();
    MethodNode copy =
        new JSRInlinerAdapter(null, original.access, original.name, original.desc, null, null);
    Map<LabelNode, LabelNode> clones = new HashMap<>();
    int jumps = 0;
    for (AbstractInsnNode instruction : original.instructions) {
      jumps += Jumps.targetsOf(instruction).size();
      if (instruction instanceof LabelNode label) {
        clones.put(label, new LabelNode());
      }
    }
    LoweringLimits.JUMPS_WITH_SUBROUTINES.check(jumps);
    LoweringLimits.checkShape(original);
    for (TryCatchBlockNode block : original.tryCatchBlocks) {
      new TryCatchBlockNode(
              clones.get(block.start), clones.get(block.end), clones.get(block.handler), block.type)
          .accept(copy);
    }
    int ordinal = 0;
    for (AbstractInsnNode instruction : original.instructions) {
      if (instruction.getOpcode() >= 0) {
        LabelNode start = new LabelNode();
        copy.instructions.add(start);
        copy.instructions.add(new Tag(ordinal++, start));
      }
      if (!(instruction instanceof LineNumberNode)) {
        instruction.clone(clones).accept(copy);
      }
    }
    copy.visitMaxs(original.maxStack, original.maxLocals);
    copy.visitEnd();
    return copy;
  }

  /** Nested subroutines double the code at each level, and only a copied node can tell. */
  private final class Tag extends LineNumberNode {
    Tag(int ordinal, LabelNode start) {
      super(ordinal, start);
    }

    @Override
    public AbstractInsnNode clone(Map<LabelNode, LabelNode> labels) {
      if (code.instruction(line).getOpcode() == Opcodes.JSR) {
        LoweringLimits.SUBROUTINE_COPIES.check(++copies * code.size());
      }
      return super.clone(labels);
    }
  }
}
