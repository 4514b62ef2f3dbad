package dev.moat.optimizer.emit;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Orders the code, and finds the values that can stay on the operand stack: those that are used
 * once, right after they are made. No node changes its place among the others.
 */
final class StackSchedule {
  /** Blocks that run in sequence unless an exception is thrown, as one list of nodes. */
  record Trace(Block first, List<IrNode> nodes) {}

  final List<Trace> traces = new ArrayList<>();
  private final Map<IrNode, Integer> uses = new HashMap<>();
  private final Set<IrNode> nested = new HashSet<>();
  private final Map<IrNode, IrNode> initializations = new HashMap<>();

  StackSchedule(Graph graph) {
    for (IrNode node : graph.nodes()) {
      node.inputs.forEach(input -> uses.merge(input, 1, Integer::sum));
    }
    Set<Block> placed = new HashSet<>();
    for (Block first : graph.blocks()) {
      if (placed.add(first)) {
        List<IrNode> nodes = new ArrayList<>(first.nodes);
        Block block = first;
        while (block.last().opcode == Opcodes.GOTO
            && block.successors.get(0).predecessors.size() == 1) {
          block = block.successors.get(0);
          placed.add(block);
          nodes.remove(nodes.size() - 1);
          nodes.addAll(block.nodes);
        }
        int position = nodes.size() - 1;
        while (position >= 0) {
          position = nest(nodes, position);
        }
        traces.add(new Trace(first, nodes));
      }
    }
  }

  /** Nests the operands of the node at a position, and returns the position before the first. */
  private int nest(List<IrNode> nodes, int position) {
    IrNode node = nodes.get(position);
    int before = position - 1;
    for (int i = node.inputs.size() - 1; i >= 0 && before >= 0; i--) {
      IrNode input = node.input(i);
      if (input == nodes.get(before)
          && uses.getOrDefault(input, 0) == 1
          && input.opcode != Op.PARAMETER
          && input.opcode != Op.CAUGHT) {
        nested.add(input);
        before = nest(nodes, before);
      }
    }
    if (node.opcode == Op.CONSTRUCT && before >= 0) {
      IrNode previous = nodes.get(before);
      if (previous.opcode == Op.INITIALIZE && previous.type().equals(node.member().owner())) {
        nested.add(previous);
        initializations.put(node, previous);
        before--;
      }
    }
    return before;
  }

  /** Whether a node is emitted as part of a later one. */
  boolean isNested(IrNode node) {
    return nested.contains(node);
  }

  /** The initialisation that the {@code new} of a construction also performs, or null. */
  @Nullable IrNode initializationOf(IrNode construction) {
    return initializations.get(construction);
  }

  boolean needsSlot(IrNode node) {
    return node.opcode == Op.PARAMETER
        || (node.sort != Sort.VOID
            && !node.isConstant()
            && uses.containsKey(node)
            && !nested.contains(node));
  }
}
