package dev.moat.bytecode;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** Where the instructions of a method may jump. */
public final class Jumps {
  private Jumps() {}

  /** For a switch, its cases and then its default. */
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
    for (AbstractInsnNode at = method.instructions.getFirst(); at != null; at = at.getNext()) {
      List<LabelNode> labels = targetsOf(at);
      if (!labels.isEmpty()) {
        targets.addAll(labels);
      }
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      targets.add(block.handler);
    }
    return targets;
  }

  /**
   * Whether a conditional jump from {@code ifeq} to {@code if_acmpne} is taken.
   *
   * @param order how its first operand compares with its second, or else with zero
   */
  public static boolean isTaken(int opcode, int order) {
    return switch (opcode) {
      case Opcodes.IFEQ, Opcodes.IF_ICMPEQ, Opcodes.IF_ACMPEQ -> order == 0;
      case Opcodes.IFLT, Opcodes.IF_ICMPLT -> order < 0;
      case Opcodes.IFGE, Opcodes.IF_ICMPGE -> order >= 0;
      case Opcodes.IFGT, Opcodes.IF_ICMPGT -> order > 0;
      case Opcodes.IFLE, Opcodes.IF_ICMPLE -> order <= 0;
      default -> order != 0;
    };
  }

  public static boolean fallsThrough(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return (opcode < Opcodes.GOTO || opcode > Opcodes.RETURN) && opcode != Opcodes.ATHROW;
  }

  /**
   * For a label, the ordinal of the instruction after it. In a damaged class, a label may lie
   * inside an instruction, and then has -1.
   */
  public static ToIntFunction<LabelNode> ordinalsIn(MethodNode method) {
    InsnList instructions = method.instructions;
    int[] ordinals = new int[instructions.size()];
    for (int index = 1; index < ordinals.length; index++) {
      ordinals[index] =
          ordinals[index - 1] + (instructions.get(index - 1).getOpcode() >= 0 ? 1 : 0);
    }
    return label -> {
      int index = instructions.indexOf(label);
      return index < 0 ? -1 : ordinals[index];
    };
  }

  private static List<LabelNode> withDefault(List<LabelNode> cases, LabelNode otherwise) {
    List<LabelNode> all = new ArrayList<>(cases);
    all.add(otherwise);
    return all;
  }
}
