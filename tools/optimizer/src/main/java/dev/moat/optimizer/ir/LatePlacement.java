package dev.moat.optimizer.ir;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Moves a node that has no effect, and whose value does not depend on when it runs, past the
 * branches that lead away from all its uses. It then runs no more often than before.
 *
 * <pre>{@code
 * String message = "no " + name;       // made only if missing
 * if (missing) warn(message);
 * }</pre>
 */
public final class LatePlacement {
  private final Graph graph;
  private final UseLists uses;
  private final Dominators dominators;
  private final boolean hasHandlers;

  /** A snapshot of a normalised graph, which serves for one {@link #move}. */
  public LatePlacement(Graph graph) {
    this.graph = graph;
    this.uses = new UseLists(graph);
    this.dominators = new Dominators(graph);
    this.hasHandlers = graph.blocks().stream().anyMatch(block -> !block.catches().isEmpty());
  }

  /** The node before which a value could be made; null if no path would be spared. */
  public @Nullable IrNode latest(IrNode value) {
    Block home = value.block();
    Block target =
        uses.of(value).stream().map(UseLists.Input::block).reduce(dominators::common).orElse(home);
    while (target != home && repeatsWithout(target, home)) {
      target = dominators.parent(target);
    }
    if (target == home || !ControlPaths.canAvoid(home, Set.of(target))) {
      return null;
    }
    IrNode first =
        target.nodes.stream()
            .filter(node -> node.inputs.contains(value))
            .findFirst()
            .orElse(target.last());
    // Running out of memory must still reach a "finally", and only a node that throws has its
    // edges.
    return !hasHandlers || (first.canThrow() && !handlersNeed(value, first)) ? first : null;
  }

  /** The handlers of a node would also be entered before the value is there. */
  private boolean handlersNeed(IrNode value, IrNode thrower) {
    List<IrNode> users = uses.of(value).stream().map(UseLists.Input::user).toList();
    Set<Block> live = ControlPaths.liveAtStart(value, users);
    return thrower.catches.stream()
        .map(ExceptionEdge::handlerBlock)
        .anyMatch(
            handler -> live.contains(handler) || handler.phis.stream().anyMatch(users::contains));
  }

  private static boolean repeatsWithout(Block block, Block home) {
    return ControlPaths.closure(block.exits(), at -> at == home ? List.of() : at.exits())
        .contains(block);
  }

  /** Moves a node to its latest place, and says whether it has one. */
  public boolean move(IrNode node) {
    IrNode place = latest(node);
    if (place == null) {
      return false;
    }
    Snippet code = new Snippet(place);
    code.endWith(code.add(node.opcode, node.sort, node.operand, node.inputs).pin());
    node.replaceWith(code.insert(node.sort));
    graph.normalize();
    return true;
  }
}
