package dev.moat.optimizer.pool;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.UseLists;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Finds the nodes before which the latest object of a site is dead. No path passes two of them
 * without passing the site. A path that throws passes none.
 */
final class DeathPoints {
  private DeathPoints() {}

  /** Just after the last use on each path on which it has not escaped. Splits edges if need be. */
  static List<IrNode> afterLastUses(Graph graph, IrNode site, Borrowers borrowers) {
    Block home = site.block();
    Set<IrNode> users = new HashSet<>(List.of(site));
    borrowers.all().forEach(use -> users.add(use.user()));
    Set<Block> live =
        ControlPaths.liveAtStart(
            home, borrowers.all().stream().map(UseLists.Input::block).toList());
    Set<Block> escaped =
        ControlPaths.closure(
            borrowers.escapes().stream().map(UseLists.Input::block).toList(),
            block -> block.exits().stream().filter(exit -> exit != home).toList());
    List<IrNode> points = new ArrayList<>();
    for (Block block : graph.blocks()) {
      if ((block != home && !live.contains(block))
          || escaped.contains(block)
          || ControlPaths.onlyThrows(block)) {
        continue;
      }
      int last = block.nodes.size() - 1;
      while (last >= 0 && !users.contains(block.nodes.get(last))) {
        last--;
      }
      if (last < block.nodes.size() - 1
          && block.catches().isEmpty()
          && block.exits().stream().noneMatch(live::contains)) {
        points.add(block.nodes.get(last + 1));
      } else {
        for (Block next : new LinkedHashSet<>(block.successors)) {
          if (!live.contains(next) && !ControlPaths.onlyThrows(next)) {
            points.add(block.splitEdge(next).last());
          }
        }
      }
    }
    return points;
  }

  /** For an object that stays in the frame: the returns that may come after its site. */
  static List<IrNode> atReturns(IrNode site) {
    return ControlPaths.closure(List.of(site.block()), Block::exits).stream()
        .map(Block::last)
        .filter(last -> last.opcode == Opcodes.RETURN)
        .toList();
  }
}
