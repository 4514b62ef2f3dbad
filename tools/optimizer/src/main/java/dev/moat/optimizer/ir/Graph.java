package dev.moat.optimizer.ir;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * A method body in SSA form. No edge leads to its entry, which starts with the parameters.
 *
 * <p>An edit only has to get the edges and the new values right. {@link #normalize} then restores
 * the other invariants (order, predecessors, minimal phis), and must run before the graph is read
 * again.
 */
public final class Graph {
  public final Block entry;
  private List<Block> blocks = List.of();

  public Graph(Block entry) {
    this.entry = entry;
  }

  /** The reachable blocks in reverse postorder. */
  public List<Block> blocks() {
    return blocks;
  }

  /** Every node, phis included, in the order of the blocks. */
  public List<IrNode> nodes() {
    List<IrNode> nodes = new ArrayList<>();
    for (Block block : blocks) {
      nodes.addAll(block.phis);
      nodes.addAll(block.nodes);
    }
    return nodes;
  }

  public List<IrNode> parameters() {
    return entry.nodes.stream().filter(node -> node.opcode == Op.PARAMETER).toList();
  }

  public List<IrNode> usersOf(IrNode value) {
    return nodes().stream().filter(node -> node.inputs.contains(value)).toList();
  }

  /** Drops what is unreachable, unused or redundant, and joins blocks that run in a row. */
  public void normalize() {
    blocks = GraphNormalizer.of(entry);
  }

  /** Brings only the order and the predecessors of the blocks up to date. */
  public void relink() {
    blocks = GraphNormalizer.order(entry);
  }

  /** A copy of a normalised graph, which also fills a map from each node to its copy. */
  public Graph copy(Map<IrNode, IrNode> clones) {
    return copy(clones, origin -> origin);
  }

  /** A copy of a normalised graph whose nodes say that they were inlined at a call. */
  public Graph inlinedAt(NodeOrigin call) {
    return copy(
        new HashMap<>(),
        inner -> new NodeOrigin(inner.method(), inner.offset(), call.line(), call));
  }

  private Graph copy(Map<IrNode, IrNode> clones, UnaryOperator<NodeOrigin> origins) {
    Map<Block, Block> copies = copyBlocks(blocks, clones, origins);
    Graph copy = new Graph(requireNonNull(copies.get(entry)));
    copy.blocks = blocks.stream().map(block -> requireNonNull(copies.get(block))).toList();
    return copy;
  }

  /** Copies some blocks. Edges and inputs that lead out of them keep their targets. */
  public static Map<Block, Block> copyBlocks(
      List<Block> blocks, Map<IrNode, IrNode> clones, UnaryOperator<NodeOrigin> origins) {
    Map<Block, Block> copies = new HashMap<>();
    blocks.forEach(block -> copies.put(block, new Block()));
    UnaryOperator<Block> moved = block -> copies.getOrDefault(block, block);
    for (Block block : blocks) {
      Block copy = moved.apply(block);
      copy.index = block.index;
      block.successors.forEach(successor -> copy.successors.add(moved.apply(successor)));
      block.predecessors.forEach(predecessor -> copy.predecessors.add(moved.apply(predecessor)));
      for (IrNode phi : block.phis) {
        IrNode copied = copy.addPhi(phi.sort, origins.apply(phi.origin));
        copied.inputs.addAll(phi.inputs);
        phi.sources.forEach(source -> copied.sources.add(moved.apply(source)));
        clones.put(phi, copied);
      }
      for (IrNode node : block.nodes) {
        NodeOrigin origin = origins.apply(node.origin);
        IrNode copied =
            copy.add(new IrNode(node.opcode, node.sort, node.operand, origin, node.inputs));
        copied.marks.addAll(node.marks);
        for (ExceptionEdge edge : node.catches) {
          copied.catches.add(new ExceptionEdge(edge.type(), moved.apply(edge.handlerBlock())));
        }
        clones.put(node, copied);
      }
    }
    for (Block block : blocks) {
      Block copy = moved.apply(block);
      copy.phis.forEach(phi -> phi.inputs.replaceAll(input -> clones.getOrDefault(input, input)));
      copy.nodes.forEach(
          node -> node.inputs.replaceAll(input -> clones.getOrDefault(input, input)));
    }
    return copies;
  }
}
