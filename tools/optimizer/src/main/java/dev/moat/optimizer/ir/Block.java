package dev.moat.optimizer.ir;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A basic block: nodes that run in sequence. The last one jumps, returns or throws. */
public final class Block {
  public final List<IrNode> phis = new ArrayList<>();
  public final List<IrNode> nodes = new ArrayList<>();

  /** For a branch, where it goes if true and if false; for a switch, its cases and its default. */
  public final List<Block> successors = new ArrayList<>(2);

  /** Set by {@link Graph#normalize}, as is {@link #index}. Exception edges count. */
  public final List<Block> predecessors = new ArrayList<>(2);

  int index;

  /** The last walk over the graph that met the block. */
  @Nullable Object visit;

  /** Its place in reverse postorder. */
  public int index() {
    return index;
  }

  public IrNode add(IrNode node) {
    return insert(nodes.size(), node);
  }

  public IrNode insert(int position, IrNode node) {
    node.block = this;
    nodes.add(position, node);
    return node;
  }

  public IrNode addPhi(Sort sort, NodeOrigin origin) {
    IrNode phi = new IrNode(Op.PHI, sort, null, origin, List.of());
    phi.block = this;
    phis.add(phi);
    return phi;
  }

  /** The phis and nodes that give a value. */
  public List<IrNode> values() {
    List<IrNode> values = new ArrayList<>(phis);
    nodes.stream().filter(node -> node.sort != Sort.VOID).forEach(values::add);
    return values;
  }

  public IrNode last() {
    return nodes.get(nodes.size() - 1);
  }

  public void jumpTo(Block target, NodeOrigin origin) {
    add(IrNode.jump(origin));
    successors.add(target);
  }

  /** Replaces the branch or switch at the end by a jump. */
  public void alwaysGoTo(Block target) {
    NodeOrigin origin = nodes.remove(nodes.size() - 1).origin;
    successors.clear();
    jumpTo(target, origin);
  }

  /** The exception edges that leave the block. */
  public List<ExceptionEdge> catches() {
    boolean endsInThrower = nodes.size() < 2 || !last().catches.isEmpty();
    return endsInThrower ? last().catches : nodes.get(nodes.size() - 2).catches;
  }

  /** Every block that may run next, exception handlers first. */
  public List<Block> exits() {
    List<ExceptionEdge> catches = catches();
    if (catches.isEmpty()) {
      return successors;
    }
    List<Block> exits = new ArrayList<>();
    catches.forEach(edge -> exits.add(edge.handlerBlock()));
    exits.addAll(successors);
    return exits;
  }

  /**
   * Moves the nodes from a position on to a new block, and leaves this one without a terminator.
   */
  public Block split(int position) {
    Block tail = new Block();
    List<IrNode> moved = nodes.subList(position, nodes.size());
    moved.forEach(tail::add);
    moved.clear();
    tail.successors.addAll(successors);
    successors.clear();
    tail.takeEdgesOf(this);
    return tail;
  }

  /** Puts a block that only jumps on the edge to a successor, and returns it. */
  public Block splitEdge(Block successor) {
    Block between = new Block();
    between.jumpTo(successor, last().origin.made());
    successors.replaceAll(next -> next == successor ? between : next);
    for (IrNode phi : successor.phis) {
      phi.sources.replaceAll(source -> source == this ? between : source);
    }
    return between;
  }

  /** Tells the phis of the exits that they are now reached from here, not from another block. */
  void takeEdgesOf(Block other) {
    for (Block exit : exits()) {
      for (IrNode phi : exit.phis) {
        phi.sources.replaceAll(source -> source == other ? this : source);
      }
    }
  }

  /** Gives the phis the same inputs from a new predecessor as they have from an old one. */
  public void copyEdge(Block old, Block added) {
    for (IrNode phi : phis) {
      phi.addInput(added, phi.inputFrom(old));
    }
  }
}
