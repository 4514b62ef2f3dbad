package dev.moat.optimizer.fold;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import java.util.List;

/**
 * Moves arithmetic on two merged values into the branches, where one of them is a constant. HotSpot
 * does so for the fields of objects that it removes itself, but not for local variables.
 *
 * <pre>{@code
 * Vec v = flag ? new Vec(i, 1) : new Vec(2, i);
 * sum += v.x() * v.y();   // sum += flag ? i * 1 : 2 * i
 * }</pre>
 */
public final class Merges {
  private Merges() {}

  /** Takes a tidy graph, and leaves one. */
  public static void split(Graph graph) {
    for (Node node : graph.nodes()) {
      if (combinesTwoPhis(node) && isOnlyUser(graph, node)) {
        Node merged = node.block().addPhi(node.sort, node.origin);
        for (Block source : node.block().predecessors) {
          List<Node> inputs = node.inputs.stream().map(phi -> phi.inputFrom(source)).toList();
          Node twin = new Node(node.opcode, node.sort, null, node.origin, inputs);
          merged.addInput(source, source.insert(source.nodes.size() - 1, twin));
        }
        node.replaceWith(merged);
        graph.tidy();
      }
    }
  }

  private static boolean combinesTwoPhis(Node node) {
    Block block = node.block();
    return Op.isArithmetic(node.opcode)
        && node.isPure()
        && node.inputs.size() == 2
        && block.phis.containsAll(node.inputs)
        && node.inputs.stream().flatMap(phi -> phi.inputs.stream()).anyMatch(Node::isConstant)
        && block.predecessors.size() == 2
        && block.predecessors.stream()
            .allMatch(source -> source.exits().size() == 1 && source.index() < block.index());
  }

  private static boolean isOnlyUser(Graph graph, Node node) {
    return node.inputs.stream().allMatch(phi -> graph.usersOf(phi).size() == 1);
  }
}
