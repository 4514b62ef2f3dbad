package dev.moat.optimizer.ir;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts a variable that is assigned in several blocks into SSA form. It starts as zero.
 *
 * <p>Blocks are to be visited in reverse postorder, or all assignments made before the first read.
 * The graph's edges must not change before {@link #finish}.
 */
public final class Variable {
  private final Sort sort;
  private final Map<Block, Node> assigned = new HashMap<>();
  private final Map<Block, Node> merged = new HashMap<>();
  private final Deque<Node> unfinished = new ArrayDeque<>();

  public Variable(Sort sort) {
    this.sort = sort;
  }

  public void assign(Block block, Node value) {
    assigned.put(block, value);
  }

  /** The value after the assignments that have been made in a block so far. */
  public Node read(Block block) {
    Block at = block;
    while (!assigned.containsKey(at) && at.predecessors.size() == 1) {
      at = at.predecessors.get(0);
    }
    Node value = assigned.get(at);
    return value != null ? value : readAtStart(at);
  }

  /** The value with which a block is entered. */
  public Node readAtStart(Block block) {
    if (block.predecessors.size() <= 1) {
      return block.predecessors.isEmpty() ? Node.zero(sort) : read(block.predecessors.get(0));
    }
    return merged.computeIfAbsent(block, this::merge);
  }

  private Node merge(Block block) {
    Node phi = block.addPhi(sort, block.last().origin.made());
    unfinished.add(phi);
    return phi;
  }

  /**
   * Repairs SSA form after a value has got a second definition: each user outside some blocks takes
   * whichever reaches it.
   */
  public static void addDefinition(Node value, Node second, List<Node> users, List<Block> skipped) {
    Variable variable = new Variable(value.sort);
    variable.assign(value.block(), value);
    variable.assign(second.block(), second);
    for (Node user : users) {
      for (int i = 0; i < user.inputs.size(); i++) {
        if (user.input(i) == value && !skipped.contains(user.blockOfUse(i))) {
          user.inputs.set(i, variable.read(user.blockOfUse(i)));
        }
      }
    }
    variable.finish();
  }

  /** Gives the phis their inputs, once every assignment is known. */
  public void finish() {
    while (!unfinished.isEmpty()) {
      Node phi = unfinished.remove();
      for (Block predecessor : phi.block().predecessors) {
        phi.addInput(predecessor, read(predecessor));
      }
    }
  }
}
