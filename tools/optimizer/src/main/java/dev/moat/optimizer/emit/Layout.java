package dev.moat.optimizer.emit;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Node;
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
final class Layout {
  /** Blocks that only an exception can part, as one list of nodes. */
  record Run(Block first, List<Node> nodes) {}

  final List<Run> runs = new ArrayList<>();
  private final Map<Node, Integer> uses = new HashMap<>();
  private final Set<Node> nested = new HashSet<>();
  private final Map<Node, Node> initializations = new HashMap<>();

  Layout(Graph graph) {
    for (Node node : graph.nodes()) {
      node.inputs.forEach(input -> uses.merge(input, 1, Integer::sum));
    }
    Set<Block> placed = new HashSet<>();
    for (Block first : graph.blocks()) {
      if (placed.add(first)) {
        List<Node> nodes = new ArrayList<>(first.nodes);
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
        runs.add(new Run(first, nodes));
      }
    }
  }

  /** Returns the position before the expression that ends at one. */
  private int nest(List<Node> nodes, int position) {
    Node node = nodes.get(position);
    int before = position - 1;
    for (int i = node.inputs.size() - 1; i >= 0 && before >= 0; i--) {
      Node input = node.input(i);
      if (input == nodes.get(before)
          && uses.getOrDefault(input, 0) == 1
          && input.opcode != Op.PARAMETER
          && input.opcode != Op.CAUGHT) {
        nested.add(input);
        before = nest(nodes, before);
      }
    }
    if (node.opcode == Op.CONSTRUCT && before >= 0) {
      Node previous = nodes.get(before);
      if (previous.opcode == Op.INITIALIZE && previous.type().equals(node.member().owner())) {
        nested.add(previous);
        initializations.put(node, previous);
        before--;
      }
    }
    return before;
  }

  /** Whether a node is emitted as part of a later one. */
  boolean isNested(Node node) {
    return nested.contains(node);
  }

  /** The initialisation that the {@code new} of a construction does on the way, or null. */
  @Nullable Node initializationOf(Node construction) {
    return initializations.get(construction);
  }

  boolean needsSlot(Node node) {
    return node.opcode == Op.PARAMETER
        || (node.sort != Sort.VOID
            && !node.isConstant()
            && uses.containsKey(node)
            && !nested.contains(node));
  }
}
