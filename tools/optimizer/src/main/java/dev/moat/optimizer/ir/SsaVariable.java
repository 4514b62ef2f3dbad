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
public final class SsaVariable {
  private final Sort sort;
  private final Map<Block, IrNode> assigned = new HashMap<>();
  private final Map<Block, IrNode> merged = new HashMap<>();
  private final Deque<IrNode> unfinished = new ArrayDeque<>();

  public SsaVariable(Sort sort) {
    this.sort = sort;
  }

  public void assign(Block block, IrNode value) {
    assigned.put(block, value);
  }

  /** The value after the assignments that have been made in a block so far. */
  public IrNode read(Block block) {
    Block at = block;
    while (!assigned.containsKey(at) && at.predecessors.size() == 1) {
      at = at.predecessors.get(0);
    }
    IrNode value = assigned.get(at);
    return value != null ? value : readAtStart(at);
  }

  /** The value with which a block is entered. */
  public IrNode readAtStart(Block block) {
    if (block.predecessors.size() <= 1) {
      return block.predecessors.isEmpty() ? IrNode.zero(sort) : read(block.predecessors.get(0));
    }
    return merged.computeIfAbsent(block, this::merge);
  }

  private IrNode merge(Block block) {
    IrNode phi = block.addPhi(sort, block.last().origin.made());
    unfinished.add(phi);
    return phi;
  }

  /**
   * Repairs SSA form after a value has got a second definition: each user outside some blocks takes
   * whichever reaches it.
   */
  public static void addDefinition(
      IrNode value, IrNode second, List<IrNode> users, List<Block> skipped) {
    SsaVariable variable = new SsaVariable(value.sort);
    variable.assign(value.block(), value);
    variable.assign(second.block(), second);
    for (IrNode user : users) {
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
      IrNode phi = unfinished.remove();
      for (Block predecessor : phi.block().predecessors) {
        phi.addInput(predecessor, read(predecessor));
      }
    }
  }
}
