package dev.moat.optimizer.web;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Peels one turn off a loop that counts through a small virtual array, so that the index of that
 * turn is a constant. Folding ends the loop when the counter reaches its bound.
 */
public final class Unrolling {
  /** The most nodes in all the turns together. */
  private static final int MAX_NODES = 200;

  private static final int MAX_TURNS = 8;

  private Unrolling() {}

  /** Says whether the loop that gives an access its index was of the right form. */
  public static boolean peel(Graph graph, Use access) {
    return peel(
        graph, access.user().input(1), access.user(), access.kinds().get(0).fields().size());
  }

  /** The same for any short loop around a node, which folding may then show to be dead. */
  public static boolean peelAround(Graph graph, Node node) {
    for (Node counter : graph.nodes()) {
      if (peel(graph, counter, node, MAX_TURNS)) {
        return true;
      }
    }
    return false;
  }

  private static boolean peel(Graph graph, Node counter, Node within, int maxTurns) {
    if (counter.opcode != Op.PHI || counter.inputs.size() != 2) {
      return false;
    }
    Block header = counter.block();
    int back = counter.sources.get(0).index() >= header.index() ? 0 : 1;
    Block latch = counter.sources.get(back);
    Block before = counter.sources.get(1 - back);
    Set<Block> inside =
        Paths.closure(List.of(latch), block -> block == header ? List.of() : block.predecessors);
    List<Block> loop = graph.blocks().stream().filter(inside::contains).toList();
    int turns = turns(counter, counter.input(1 - back), counter.input(back));
    List<Node> nodes = loop.stream().flatMap(block -> block.nodes.stream()).toList();
    if (loop.get(0) != header
        || inside.contains(before)
        || !before.successors.contains(header)
        || turns < 0
        || turns > maxTurns
        || !inside.contains(within.block())
        || turns * nodes.size() > MAX_NODES
        || nodes.stream().anyMatch(Unrolling::mustStaySingle)) {
      return false;
    }
    copyFirstTurn(graph, loop, before, latch);
    return true;
  }

  private static boolean mustStaySingle(Node node) {
    return node.opcode == Op.VIRTUAL || node.opcode == Opcodes.INVOKEDYNAMIC;
  }

  /** How often the loop runs if it counts up by one between constants; otherwise -1. */
  private static int turns(Node counter, Node first, Node next) {
    Node test = counter.block().last();
    Integer from = first.intValue();
    Integer to =
        Op.isBranch(test.opcode) && test.input(0) == counter ? test.input(1).intValue() : null;
    boolean countsUp =
        next.opcode == Opcodes.IADD && next.input(0) == counter && next.input(1).isInt(1);
    return countsUp && from != null && from >= 0 && to != null && to >= from ? to - from : -1;
  }

  private static void copyFirstTurn(Graph graph, List<Block> loop, Block before, Block latch) {
    Block header = loop.get(0);
    List<Node> outside =
        graph.nodes().stream().filter(node -> !loop.contains(node.block())).toList();
    Map<Node, Node> twins = new HashMap<>();
    Map<Block, Block> copies = Graph.copyBlocks(loop, twins, Origin::copy);
    Block first = requireNonNull(copies.get(header));
    Block firstLatch = requireNonNull(copies.get(latch));
    before.successors.replaceAll(block -> block == header ? first : block);
    firstLatch.successors.replaceAll(block -> block == first ? header : block);
    for (Block block : loop) {
      for (Block exit : block.exits()) {
        if (!loop.contains(exit) || exit == header) {
          for (Node phi : exit.phis) {
            Node input = phi.inputFrom(block);
            phi.addInput(requireNonNull(copies.get(block)), twins.getOrDefault(input, input));
          }
        }
      }
    }
    graph.relink();
    // Code after the loop takes each value from whichever iteration left it. That adds phis to the
    // loop, which have no copy and need none.
    for (Node value : loop.stream().flatMap(block -> block.values().stream()).toList()) {
      Variable.addDefinition(value, requireNonNull(twins.get(value)), outside, loop);
    }
  }
}
