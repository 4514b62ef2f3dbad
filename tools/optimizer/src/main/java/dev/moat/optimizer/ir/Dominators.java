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
