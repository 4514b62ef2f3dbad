package dev.moat.optimizer.passes;

import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.LatePlacement;
import dev.moat.optimizer.ir.Op;
import java.util.List;
import java.util.regex.Pattern;

/** Makes an empty collection or builder of the JDK only on the paths that use it. */
public final class CollectionSinking {
  private static final String PASS = "defer";
  private static final int MAX_CANDIDATES = 16;

  /** The classes whose constructors have no effect, and cannot fail for a small capacity. */
  private static final Pattern PLAIN =
      Pattern.compile(
          "java/lang/StringBuilder|java/util/(ArrayList|LinkedList|ArrayDeque|(Linked)?Hash(Map|Set)|Tree(Map|Set))");

  private static final int MAX_CAPACITY = 1 << 16;

  private CollectionSinking() {}

  public static void sink(PassContext context, Graph graph, DecisionLog log) {
    List<IrNode> nodes = graph.nodes();
    if (nodes.stream().anyMatch(IrNode::isFence)) {
      return;
    }
    List<IrNode> candidates =
        nodes.stream()
            .filter(node -> isEmptyCollection(node) && context.isHot(node))
            .limit(MAX_CANDIDATES)
            .toList();
    for (IrNode node : candidates) {
      if (graph.blocks().contains(node.block())
          && !ControlPaths.onlyThrows(node.block())
          && new LatePlacement(graph).move(node)) {
        log.rewrote(
            PASS,
            node,
            DecisionLog.describe(node),
            "making it has no effect, and some path never uses it");
      }
    }
  }

  private static boolean isEmptyCollection(IrNode node) {
    if (node.opcode != Op.CONSTRUCT || !PLAIN.matcher(node.member().owner()).matches()) {
      return false;
    }
    Integer capacity = node.member().descriptor().equals("(I)V") ? node.input(0).intValue() : null;
    return node.inputs.isEmpty() || (capacity != null && capacity >= 0 && capacity <= MAX_CAPACITY);
  }
}
