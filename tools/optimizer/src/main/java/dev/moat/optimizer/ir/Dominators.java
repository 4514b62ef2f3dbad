package dev.moat.optimizer.ir;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The dominator tree of a normalised graph, exception edges included, by the algorithm of Cooper,
 * Harvey and Kennedy. A snapshot: any edit of the edges outdates it.
 */
public final class Dominators {
  private final @Nullable Block[] parents;

  public Dominators(Graph graph) {
    parents = new Block[graph.blocks().size()];
    parents[0] = graph.entry;
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Block block : graph.blocks().subList(1, parents.length)) {
        Block parent =
            block.predecessors.stream()
                .filter(source -> parents[source.index] != null)
                .reduce(this::common)
                .orElseThrow();
        changed |= parents[block.index] != parent;
        parents[block.index] = parent;
      }
    }
  }

  /** The immediate dominator; for the entry, itself. */
  public Block parent(Block block) {
    return requireNonNull(parents[block.index]);
  }

  /** Whether every path to a block passes another, or the two are one. */
  private boolean dominates(Block first, Block block) {
    return common(first, block) == first;
  }

  /** Whether a node has run without throwing on every path to a use. */
  public boolean completesBefore(IrNode node, UseLists.Input use) {
    Block home = node.block();
    if (home == use.block()) {
      return use.user().opcode == Op.PHI
          ? node.catches.isEmpty()
          : home.nodes.indexOf(node) < home.nodes.indexOf(use.user());
    }
    if (node.catches.isEmpty()) {
      return dominates(home, use.block());
    }
    Block next = home.successors.get(0);
    return next.predecessors.size() == 1 && dominates(next, use.block());
  }

  /** The last block that every path to either of two passes. */
  public Block common(Block one, Block other) {
    Block left = one;
    Block right = other;
    while (left != right) {
      if (left.index > right.index) {
        left = parent(left);
      } else {
        right = parent(right);
      }
    }
    return left;
  }
}
