package dev.moat.optimizer.fold;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Removes branches whose outcome is known. Each method says whether it changed a normalised graph.
 */
final class BranchFolding {
  private BranchFolding() {}

  static boolean decide(Graph graph) {
    boolean changed = false;
    for (Block block : graph.blocks()) {
      IrNode last = block.last();
      Block taken = last.inputs.isEmpty() ? null : taken(last, last.input(0));
      if (taken != null) {
        block.alwaysGoTo(taken);
        changed = true;
      }
    }
    return changed;
  }

  /** Where a branch goes if its first input is some value. */
  private static @Nullable Block taken(IrNode last, IrNode value) {
    Block block = last.block();
    Integer key = value.intValue();
    if (last.opcode == Opcodes.LOOKUPSWITCH && key != null) {
      int index = Arrays.binarySearch(last.operand(int[].class), key);
      return block.successors.get(index >= 0 ? index : block.successors.size() - 1);
    }
    if (!Op.isBranch(last.opcode)) {
      return null;
    }
    Boolean holds =
        Op.comparesReferences(last.opcode)
            ? compareReferences(last.opcode, value.uncast(), last.input(1).uncast())
            : IntRange.of(value).compare(last.opcode, IntRange.of(last.input(1)));
    return holds == null ? null : block.successors.get(holds ? 0 : 1);
  }

  private static @Nullable Boolean compareReferences(int opcode, IrNode left, IrNode right) {
    if (left == right || (left.isNull() && right.isNull())) {
      return opcode == Opcodes.IF_ACMPEQ;
    }
    if ((left.isNull() && References.isNonNull(right))
        || (right.isNull() && References.isNonNull(left))) {
      return opcode == Opcodes.IF_ACMPNE;
    }
    return null;
  }

  /**
   * Jump threading: an edge that feeds a constant to the phi that a branch tests goes straight to
   * the outcome. The returns of an inlined predicate are such edges.
   */
  static boolean thread(Graph graph) {
    for (Block block : graph.blocks()) {
      if (!onlyTestsItsPhi(block)
          || block.phis.get(0).inputs.stream().noneMatch(IrNode::isConstant)
          || graph.usersOf(block.phis.get(0)).size() != 1) {
        continue;
      }
      for (Block source : block.predecessors) {
        IrNode value = block.phis.get(0).inputFrom(source);
        Block taken = value.isConstant() ? taken(block.last(), value) : null;
        if (taken != null && !taken.predecessors.contains(source)) {
          source.successors.replaceAll(successor -> successor == block ? taken : successor);
          taken.copyEdge(block, source);
          return true;
        }
      }
    }
    return false;
  }

  /** A loop header does not count: going round it would give the loop a second entry. */
  private static boolean onlyTestsItsPhi(Block block) {
    IrNode last = block.last();
    return block.phis.size() == 1
        && block.nodes.size() == 1
        && Op.isBranch(last.opcode)
        && last.input(0) == block.phis.get(0)
        && last.input(1).isConstant()
        && block.predecessors.stream().allMatch(source -> source.index() < block.index());
  }
}
