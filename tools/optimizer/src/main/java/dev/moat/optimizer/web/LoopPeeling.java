package dev.moat.optimizer.web;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.SsaVariable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Peels one iteration off a loop that counts through a small virtual array, so that the index of
 * that iteration is a constant. Folding ends the loop when the counter reaches its bound.
 */
public final class LoopPeeling {
  /** The most nodes in all the iterations together. */
  private static final int MAX_NODES = 200;

  private static final int MAX_ITERATIONS = 8;

  private LoopPeeling() {}

  /** Says whether the loop that gives an access its index was of the right form. */
  public static boolean peel(Graph graph, Use access) {
    return peel(
        graph, access.user().input(1), access.user(), access.kinds().get(0).fields().size());
  }

  /** The same for any short loop around a node, which folding may then show to be dead. */
  public static boolean peelAround(Graph graph, IrNode node) {
    for (IrNode counter : graph.nodes()) {
      if (peel(graph, counter, node, MAX_ITERATIONS)) {
        return true;
      }
    }
    return false;
  }

  private static boolean peel(Graph graph, IrNode counter, IrNode within, int maxIterations) {
    if (counter.opcode != Op.PHI || counter.inputs.size() != 2) {
      return false;
    }
    Block header = counter.block();
    int back = counter.sources.get(0).index() >= header.index() ? 0 : 1;
    Block latch = counter.sources.get(back);
    Block before = counter.sources.get(1 - back);
    Set<Block> inside =
        ControlPaths.closure(
            List.of(latch), block -> block == header ? List.of() : block.predecessors);
    List<Block> loop = graph.blocks().stream().filter(inside::contains).toList();
    int tripCount = tripCount(counter, counter.input(1 - back), counter.input(back));
    List<IrNode> nodes = loop.stream().flatMap(block -> block.nodes.stream()).toList();
    if (loop.get(0) != header
        || inside.contains(before)
        || !before.successors.contains(header)
        || tripCount < 0
        || tripCount > maxIterations
        || !inside.contains(within.block())
        || tripCount * nodes.size() > MAX_NODES
        || nodes.stream().anyMatch(LoopPeeling::mustStaySingle)) {
      return false;
    }
    copyFirstIteration(graph, loop, before, latch);
    return true;
  }

  private static boolean mustStaySingle(IrNode node) {
    return node.opcode == Op.VIRTUAL || node.opcode == Opcodes.INVOKEDYNAMIC;
  }

  /** How often the loop runs if it counts up by one between constants; otherwise -1. */
  private static int tripCount(IrNode counter, IrNode first, IrNode next) {
    IrNode test = counter.block().last();
    Integer from = first.intValue();
    Integer to =
        Op.isBranch(test.opcode) && test.input(0) == counter ? test.input(1).intValue() : null;
    boolean countsUp =
        next.opcode == Opcodes.IADD && next.input(0) == counter && next.input(1).isInt(1);
    return countsUp && from != null && from >= 0 && to != null && to >= from ? to - from : -1;
  }

  private static void copyFirstIteration(Graph graph, List<Block> loop, Block before, Block latch) {
    Block header = loop.get(0);
    List<IrNode> outside =
        graph.nodes().stream().filter(node -> !loop.contains(node.block())).toList();
    Map<IrNode, IrNode> clones = new HashMap<>();
    Map<Block, Block> copies = Graph.copyBlocks(loop, clones, NodeOrigin::copy);
    Block first = requireNonNull(copies.get(header));
    Block firstLatch = requireNonNull(copies.get(latch));
    before.successors.replaceAll(block -> block == header ? first : block);
    firstLatch.successors.replaceAll(block -> block == first ? header : block);
    for (Block block : loop) {
      for (Block exit : block.exits()) {
        if (!loop.contains(exit) || exit == header) {
          for (IrNode phi : exit.phis) {
            IrNode input = phi.inputFrom(block);
            phi.addInput(requireNonNull(copies.get(block)), clones.getOrDefault(input, input));
          }
        }
      }
    }
    graph.relink();
    // Code after the loop takes each value from whichever iteration left it. That adds phis to the
    // loop, which have no copy and need none.
    for (IrNode value : loop.stream().flatMap(block -> block.values().stream()).toList()) {
      SsaVariable.addDefinition(value, requireNonNull(clones.get(value)), outside, loop);
    }
  }
}
