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
 * <p>An edit only has to get the edges and the new values right. {@link #tidy} then restores the
 * rest, and must run before the graph is read again.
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
  public List<Node> nodes() {
    List<Node> nodes = new ArrayList<>();
    for (Block block : blocks) {
      nodes.addAll(block.phis);
      nodes.addAll(block.nodes);
    }
    return nodes;
  }

  public List<Node> parameters() {
    return entry.nodes.stream().filter(node -> node.opcode == Op.PARAMETER).toList();
  }

  public List<Node> usersOf(Node value) {
    return nodes().stream().filter(node -> node.inputs.contains(value)).toList();
  }

  /** Drops what is unreachable, unused or redundant, and joins blocks that run in a row. */
  public void tidy() {
    blocks = Tidying.of(entry);
  }

  /** Brings only the order and the predecessors of the blocks up to date. */
  public void relink() {
    blocks = Tidying.order(entry);
  }

  /** A copy of a tidy graph, which also fills a map from each node to its twin. */
  public Graph copy(Map<Node, Node> twins) {
    return copy(twins, origin -> origin);
  }

  /** A copy of a tidy graph whose nodes say that they were inlined at a call. */
  public Graph inlinedAt(Origin call) {
    return copy(
        new HashMap<>(), inner -> new Origin(inner.method(), inner.offset(), call.line(), call));
  }

  private Graph copy(Map<Node, Node> twins, UnaryOperator<Origin> origins) {
    Map<Block, Block> copies = copyBlocks(blocks, twins, origins);
    Graph copy = new Graph(requireNonNull(copies.get(entry)));
    copy.blocks = blocks.stream().map(block -> requireNonNull(copies.get(block))).toList();
    return copy;
  }

  /** Copies some blocks. Edges and inputs that lead out of them keep their targets. */
  public static Map<Block, Block> copyBlocks(
      List<Block> blocks, Map<Node, Node> twins, UnaryOperator<Origin> origins) {
    Map<Block, Block> copies = new HashMap<>();
    blocks.forEach(block -> copies.put(block, new Block()));
    UnaryOperator<Block> moved = block -> copies.getOrDefault(block, block);
    for (Block block : blocks) {
      Block copy = moved.apply(block);
      copy.index = block.index;
      block.successors.forEach(successor -> copy.successors.add(moved.apply(successor)));
      block.predecessors.forEach(predecessor -> copy.predecessors.add(moved.apply(predecessor)));
      for (Node phi : block.phis) {
        Node twin = copy.addPhi(phi.sort, origins.apply(phi.origin));
        twin.inputs.addAll(phi.inputs);
        phi.sources.forEach(source -> twin.sources.add(moved.apply(source)));
        twins.put(phi, twin);
      }
      for (Node node : block.nodes) {
        Origin origin = origins.apply(node.origin);
        Node twin = copy.add(new Node(node.opcode, node.sort, node.operand, origin, node.inputs));
        twin.marks.addAll(node.marks);
        for (Catch edge : node.catches) {
          twin.catches.add(new Catch(edge.type(), moved.apply(edge.landing())));
        }
        twins.put(node, twin);
      }
    }
    for (Block block : blocks) {
      Block copy = moved.apply(block);
      copy.phis.forEach(phi -> phi.inputs.replaceAll(input -> twins.getOrDefault(input, input)));
      copy.nodes.forEach(node -> node.inputs.replaceAll(input -> twins.getOrDefault(input, input)));
    }
    return copies;
  }
}
