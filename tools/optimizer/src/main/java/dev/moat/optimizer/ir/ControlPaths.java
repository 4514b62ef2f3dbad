package dev.moat.optimizer.ir;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.objectweb.asm.Opcodes;

/** Questions about the paths through a normalised graph. */
public final class ControlPaths {
  private ControlPaths() {}

  /** Some elements and all that steps lead to from them, in breadth-first order. */
  public static <T> Set<T> closure(Collection<T> start, Function<T, List<T>> step) {
    Set<T> seen = new LinkedHashSet<>(start);
    Deque<T> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      for (T next : step.apply(pending.remove())) {
        if (seen.add(next)) {
          pending.add(next);
        }
      }
    }
    return seen;
  }

  public static boolean isInLoop(Block block) {
    return closure(block.successors, Block::exits).contains(block);
  }

  /** Whether every path from a block ends by throwing. */
  public static boolean onlyThrows(Block block) {
    return !isInLoop(block)
        && closure(List.of(block), at -> at.successors).stream()
            .noneMatch(at -> at.last().opcode == Opcodes.RETURN);
  }

  /** Whether a path leads from a block to a return, or back to that block, outside some others. */
  public static boolean canAvoid(Block start, Set<Block> avoided) {
    return closure(List.of(start), at -> avoided.contains(at) ? List.of() : at.successors).stream()
        .filter(at -> !avoided.contains(at))
        .anyMatch(at -> at.last().opcode == Opcodes.RETURN || at.successors.contains(start));
  }

  /**
   * Whether some nodes always run in the listed order: each is reached only after the one before it
   * has completed normally, with none of the others in between. Nodes of one block must be listed
   * in their order.
   */
  public static boolean runInSequence(List<IrNode> steps) {
    Set<Block> homes = new HashSet<>();
    steps.forEach(step -> homes.add(step.block()));
    for (int i = 1; i < steps.size(); i++) {
      IrNode earlier = steps.get(i - 1);
      Block from = earlier.block();
      Block to = steps.get(i).block();
      if (from == to) {
        continue;
      }
      Set<Block> between = liveAtStart(from, to.predecessors);
      if (to.predecessors.isEmpty()
          || between.stream().anyMatch(at -> homes.contains(at) || at.predecessors.isEmpty())
          || earlier.catches.stream()
              .anyMatch(
                  edge -> edge.handlerBlock() == to || between.contains(edge.handlerBlock()))) {
        return false;
      }
    }
    return true;
  }

  /** The blocks at whose start a value is still needed by some of its users. */
  public static Set<Block> liveAtStart(IrNode value, Collection<IrNode> users) {
    Set<Block> needing = new HashSet<>();
    for (IrNode user : users) {
      for (int i = 0; i < user.inputs.size(); i++) {
        if (user.input(i) == value) {
          needing.add(user.blockOfUse(i));
        }
      }
    }
    return liveAtStart(value.block(), needing);
  }

  /** The blocks, other than the defining one, that lead to a use without passing the definition. */
  public static Set<Block> liveAtStart(Block definition, Collection<Block> uses) {
    Set<Block> live = closure(uses, block -> block == definition ? List.of() : block.predecessors);
    live.remove(definition);
    return live;
  }
}
