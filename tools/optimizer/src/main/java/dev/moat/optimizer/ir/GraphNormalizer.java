package dev.moat.optimizer.ir;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Removes unreachable blocks, dead nodes and trivial phis, and merges straight-line blocks. */
final class GraphNormalizer {
  private record Visit(Block block, Iterator<Block> exits) {}

  private GraphNormalizer() {}

  static List<Block> of(Block entry) {
    List<Block> blocks = order(entry);
    followReplacements(blocks);
    if (removeUnused(blocks)) {
      return of(entry);
    }
    if (removeTrivialPhis(blocks)) {
      followReplacements(blocks);
    }
    Set<Block> gone = joinBlocks(blocks);
    if (blocks.removeIf(gone::contains)) {
      link(blocks);
    }
    return blocks;
  }

  static List<Block> order(Block entry) {
    List<Block> blocks = new ArrayList<>();
    Object walk = new Object();
    entry.visit = walk;
    Deque<Visit> path = new ArrayDeque<>(List.of(new Visit(entry, entry.exits().iterator())));
    while (!path.isEmpty()) {
      Visit visit = path.element();
      if (!visit.exits().hasNext()) {
        blocks.add(path.pop().block());
        continue;
      }
      Block next = visit.exits().next();
      if (next.visit != walk) {
        next.visit = walk;
        path.push(new Visit(next, next.exits().iterator()));
      }
    }
    Collections.reverse(blocks);
    link(blocks);
    return blocks;
  }

  private static void link(List<Block> blocks) {
    for (int i = 0; i < blocks.size(); i++) {
      blocks.get(i).index = i;
      blocks.get(i).predecessors.clear();
    }
    for (Block block : blocks) {
      for (Block exit : block.exits()) {
        if (!exit.predecessors.contains(block)) {
          exit.predecessors.add(block);
        }
      }
    }
    for (Block block : blocks) {
      for (IrNode phi : block.phis) {
        for (int i = phi.sources.size() - 1; i >= 0; i--) {
          if (!block.predecessors.contains(phi.sources.get(i))) {
            phi.sources.remove(i);
            phi.inputs.remove(i);
          }
        }
      }
    }
  }

  private static void followReplacements(List<Block> blocks) {
    for (Block block : blocks) {
      block.phis.forEach(IrNode::updateInputs);
      block.nodes.forEach(IrNode::updateInputs);
    }
  }

  /** Returns whether that removed an exception edge, which may make more code unreachable. */
  private static boolean removeUnused(List<Block> blocks) {
    Object walk = new Object();
    Deque<IrNode> pending = new ArrayDeque<>();
    for (Block block : blocks) {
      for (IrNode node : block.nodes) {
        if (!node.isPure()) {
          pending.add(node);
        }
      }
    }
    while (!pending.isEmpty()) {
      for (IrNode input : pending.remove().inputs) {
        if (input.visit != walk && input.isPure()) {
          input.visit = walk;
          pending.add(input);
        }
      }
    }
    boolean edgesWent = false;
    for (Block block : blocks) {
      boolean hadEdges = !block.catches().isEmpty();
      block.phis.removeIf(phi -> phi.visit != walk);
      block.nodes.removeIf(node -> node.visit != walk && node.isPure());
      edgesWent |= hadEdges && block.catches().isEmpty();
    }
    return edgesWent;
  }

  private static boolean removeTrivialPhis(List<Block> blocks) {
    boolean any = false;
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Block block : blocks) {
        for (int i = block.phis.size() - 1; i >= 0; i--) {
          IrNode phi = block.phis.get(i);
          IrNode only = onlyInput(phi);
          if (only != null) {
            phi.replaceWith(only);
            changed = true;
            any = true;
          }
        }
      }
    }
    return any;
  }

  private static @Nullable IrNode onlyInput(IrNode phi) {
    IrNode only = null;
    for (IrNode stale : phi.inputs) {
      IrNode input = stale.current();
      if (input == phi) {
        continue;
      }
      if (only != null && only != input && !areEqualConstants(only, input)) {
        return null;
      }
      only = input;
    }
    return only;
  }

  private static boolean areEqualConstants(IrNode one, IrNode other) {
    return one.isConstant()
        && other.isConstant()
        && one.sort == other.sort
        && Objects.equals(one.operand, other.operand);
  }

  private static Set<Block> joinBlocks(List<Block> blocks) {
    Set<Block> gone = new HashSet<>();
    for (Block block : blocks) {
      while (!gone.contains(block) && runsIntoSuccessor(block)) {
        Block next = block.successors.remove(0);
        block.nodes.remove(block.nodes.size() - 1);
        next.nodes.forEach(block::add);
        block.successors.addAll(next.successors);
        block.takeEdgesOf(next);
        gone.add(next);
      }
    }
    return gone;
  }

  private static boolean runsIntoSuccessor(Block block) {
    return block.last().opcode == Opcodes.GOTO
        && block.catches().isEmpty()
        && block.successors.get(0).predecessors.size() == 1;
  }
}
