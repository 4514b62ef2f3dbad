package dev.moat.program.classfile;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;

/** Where the instructions of a method may jump. */
public final class Jumps {
  private Jumps() {}

  public static List<LabelNode> targetsOf(AbstractInsnNode instruction) {
    if (instruction instanceof JumpInsnNode jump) {
      return List.of(jump.label);
    }
    if (instruction instanceof TableSwitchInsnNode table) {
      return withDefault(table.labels, table.dflt);
    }
    if (instruction instanceof LookupSwitchInsnNode lookup) {
      return withDefault(lookup.labels, lookup.dflt);
    }
    return List.of();
  }

  /** The labels that a jump, a switch or an exception leads to. */
  public static Set<LabelNode> targetsIn(MethodNode method) {
    Set<LabelNode> targets = new HashSet<>();
    method.instructions.forEach(instruction -> targets.addAll(targetsOf(instruction)));
    method.tryCatchBlocks.forEach(block -> targets.add(block.handler));
    return targets;
  }

  private static List<LabelNode> withDefault(List<LabelNode> cases, LabelNode otherwise) {
    List<LabelNode> all = new ArrayList<>(cases);
    all.add(otherwise);
    return all;
  }
}
