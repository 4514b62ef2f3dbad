package dev.moat.optimizer.fold;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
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
public final class PhiSplitting {
  private PhiSplitting() {}

  /** Takes a normalised graph, and leaves one. */
  public static void split(Graph graph) {
    for (IrNode node : graph.nodes()) {
      if (combinesTwoPhis(node) && isOnlyUser(graph, node)) {
        IrNode merged = node.block().addPhi(node.sort, node.origin);
        for (Block source : node.block().predecessors) {
          List<IrNode> inputs = node.inputs.stream().map(phi -> phi.inputFrom(source)).toList();
          IrNode copied = new IrNode(node.opcode, node.sort, null, node.origin, inputs);
          merged.addInput(source, source.insert(source.nodes.size() - 1, copied));
        }
        node.replaceWith(merged);
        graph.normalize();
      }
    }
  }

  private static boolean combinesTwoPhis(IrNode node) {
    Block block = node.block();
    return Op.isArithmetic(node.opcode)
        && node.isPure()
        && node.inputs.size() == 2
        && block.phis.containsAll(node.inputs)
        && node.inputs.stream().flatMap(phi -> phi.inputs.stream()).anyMatch(IrNode::isConstant)
        && block.predecessors.size() == 2
        && block.predecessors.stream()
            .allMatch(source -> source.exits().size() == 1 && source.index() < block.index());
  }

  private static boolean isOnlyUser(Graph graph, IrNode node) {
    return node.inputs.stream().allMatch(phi -> graph.usersOf(phi).size() == 1);
  }
}
