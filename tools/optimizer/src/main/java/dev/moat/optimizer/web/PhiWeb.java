package dev.moat.optimizer.web;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * A phi web: some virtual objects and the phis that they flow into, together its <em>roots</em>. A
 * cast of a root is the same root. For each block the web knows what each root may be there, given
 * the tests on the way, as a set of bits: one for a real object or null, one for null, and one for
 * each kind.
 *
 * <p>It is a snapshot of a normalised graph, and is out of date after any edit.
 */
public final class PhiWeb {
  static final int REAL = 1;
  static final int NULL = 2;

  private static final int FIRST_KIND = 2;
  private static final int MAX_KINDS = 8;
  private static final int MAX_ROOTS = 96;

  /** Following this many roots along an edge costs as much as visiting a node. */
  private static final int ROOTS_PER_NODE = 32;

  final Graph graph;
  final Classes classes;
  final List<IrNode> roots = new ArrayList<>();
  private final Map<IrNode, Integer> numbers = new HashMap<>();
  private final List<VirtualKind> kinds = new ArrayList<>();

  /** By block and root; null for a block that cannot run. */
  private final int[] @Nullable [] states;

  private long cost;

  public PhiWeb(Graph graph, Set<IrNode> objects, Classes classes) {
    this.graph = graph;
    this.classes = classes;
    this.states = new int[graph.blocks().size()][];
    List<IrNode> nodes = graph.nodes();
    cost = nodes.size();
    nodes.stream().filter(objects::contains).forEach(this::addRoot);
    int known = 0;
    while (known < roots.size()) {
      known = roots.size();
      for (IrNode node : nodes) {
        if (node.opcode == Op.PHI
            && !contains(node)
            && node.inputs.stream().anyMatch(this::contains)) {
          addRoot(node);
        }
      }
    }
    if (kinds.size() > MAX_KINDS || roots.size() > MAX_ROOTS) {
      throw new Bailout("it merges with too many other objects");
    }
    propagate();
  }

  private void addRoot(IrNode node) {
    numbers.put(node, roots.size());
    roots.add(node);
    if (node.operand instanceof VirtualKind kind && !kinds.contains(kind)) {
      kinds.add(kind);
    }
  }

  /** The work that it took to build, in nodes visited. */
  public long cost() {
    return cost;
  }

  public boolean contains(IrNode value) {
    return numbers.containsKey(value.uncast());
  }

  int number(IrNode value) {
    return requireNonNull(numbers.get(value.uncast()));
  }

  int bit(VirtualKind kind) {
    return kinds.contains(kind) ? 1 << tag(kind) : 0;
  }

  /** The number that stands for a kind at run time. Zero is a real object or null. */
  int tag(VirtualKind kind) {
    return FIRST_KIND + kinds.indexOf(kind);
  }

  int bits(Predicate<VirtualKind> test) {
    return kinds.stream().filter(test).mapToInt(this::bit).sum();
  }

  List<VirtualKind> kinds(int bits) {
    return kinds.stream().filter(kind -> (bits & bit(kind)) != 0).toList();
  }

  static boolean mayBeVirtual(int bits) {
    return (bits & ~(REAL | NULL)) != 0;
  }

  boolean canRun(Block block) {
    return states[block.index()] != null;
  }

  /** What any reference may be in a block. */
  int bitsOf(IrNode value, Block block) {
    int[] state = states[block.index()];
    return state == null ? 0 : bitsOf(value, state);
  }

  private int bitsOf(IrNode value, int[] state) {
    if (contains(value)) {
      return state[number(value)];
    }
    return value.uncast().isNull() ? NULL : REAL;
  }

  private void propagate() {
    states[0] = entered(graph.entry, graph.entry, new int[roots.size()]);
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Block block : graph.blocks()) {
        for (Block exit : block.exits()) {
          int[] leaving = leaving(block, exit);
          changed |= leaving != null && merge(exit, entered(block, exit, leaving));
        }
      }
    }
  }

  private int[] entered(Block from, Block to, int[] leaving) {
    cost += 1 + leaving.length / ROOTS_PER_NODE;
    int[] state = leaving.clone();
    for (int i = 0; i < state.length; i++) {
      IrNode root = roots.get(i);
      if (root.block() == to) {
        state[i] =
            root.operand instanceof VirtualKind kind
                ? bit(kind)
                : bitsOf(root.inputFrom(from), leaving);
      }
    }
    return state;
  }

  private boolean merge(Block block, int[] incoming) {
    int[] state = states[block.index()];
    if (state == null) {
      states[block.index()] = incoming;
      return true;
    }
    boolean changed = false;
    for (int i = 0; i < state.length; i++) {
      changed |= (incoming[i] & ~state[i]) != 0;
      state[i] |= incoming[i];
    }
    return changed;
  }

  /** The state on an edge, or null if the edge is never taken. */
  int @Nullable [] leaving(Block from, Block to) {
    int[] state = states[from.index()];
    IrNode tested = tested(from);
    if (state == null || tested == null) {
      return state;
    }
    int[] refined = state.clone();
    refined[number(tested)] &= allowed(from.last(), to == from.successors.get(0));
    return refined[number(tested)] == 0 ? null : refined;
  }

  /** The member of the web that the branch at the end of a block tells something about, or null. */
  private @Nullable IrNode tested(Block block) {
    IrNode branch = block.last();
    if (!Op.isBranch(branch.opcode) || block.successors.get(0) == block.successors.get(1)) {
      return null;
    }
    IrNode left = branch.input(0);
    if (Op.comparesReferences(branch.opcode)) {
      return branch.input(1).isNull() && contains(left) ? left : null;
    }
    boolean testsClass =
        (left.opcode == Op.IS_KIND || left.opcode == Opcodes.INSTANCEOF)
            && branch.opcode <= Opcodes.IF_ICMPNE
            && branch.input(1).isInt(0);
    return testsClass && contains(left.input(0)) ? left.input(0) : null;
  }

  private int allowed(IrNode branch, boolean holds) {
    if (Op.comparesReferences(branch.opcode)) {
      return holds == (branch.opcode == Opcodes.IF_ACMPEQ) ? REAL | NULL : ~NULL;
    }
    IrNode test = branch.input(0);
    boolean passes = holds == (branch.opcode == Opcodes.IF_ICMPNE);
    if (test.operand instanceof VirtualKind kind) {
      return passes ? bit(kind) : ~bit(kind);
    }
    return passes
        ? REAL | bits(kind -> classes.subtyping(kind, test.type()) != Classes.Subtyping.NO)
        : ~bits(kind -> classes.subtyping(kind, test.type()) == Classes.Subtyping.YES);
  }

  /** The values outside the web that may flow into it. */
  public List<IrNode> incoming() {
    List<IrNode> incoming = new ArrayList<>();
    for (IrNode root : roots) {
      for (int i = 0; i < root.sources.size(); i++) {
        if (!contains(root.input(i)) && leaving(root.sources.get(i), root.block()) != null) {
          incoming.add(root.input(i));
        }
      }
    }
    return incoming;
  }

  /** Removes the edges that are never taken, and says whether there were any. */
  public boolean prune() {
    boolean changed = false;
    for (Block block : graph.blocks()) {
      if (canRun(block) && tested(block) != null) {
        List<Block> taken =
            block.successors.stream().filter(exit -> leaving(block, exit) != null).toList();
        if (taken.size() == 1) {
          block.alwaysGoTo(taken.get(0));
          changed = true;
        }
      }
    }
    return changed;
  }

  /**
   * Whether some object can live to a return, or to the next run of its allocation, outside certain
   * blocks.
   */
  public boolean canAvoid(Set<Block> avoided) {
    for (IrNode root : roots) {
      Block start = root.block();
      if (root.opcode == Op.VIRTUAL && canRun(start)) {
        Set<Block> reached = ControlPaths.closure(List.of(start), block -> onwards(block, avoided));
        reached.removeAll(avoided);
        for (Block block : reached) {
          if (block.last().opcode == Opcodes.RETURN || onwards(block, avoided).contains(start)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private List<Block> onwards(Block block, Set<Block> avoided) {
    IrNode tested = tested(block);
    List<Block> next = new ArrayList<>();
    for (Block exit : avoided.contains(block) ? List.<Block>of() : block.successors) {
      int[] state = leaving(block, exit);
      if (state != null && (tested == null || mayBeVirtual(state[number(tested)]))) {
        next.add(exit);
      }
    }
    return next;
  }

  /** Every place, in code that can run, where an input may be a virtual object. */
  public List<Use> uses() {
    List<Use> uses = new ArrayList<>();
    for (Block block : graph.blocks()) {
      for (IrNode node : block.nodes) {
        for (int i = 0; i < node.inputs.size(); i++) {
          int bits = contains(node.input(i)) ? bitsOf(node.input(i), block) : 0;
          if (mayBeVirtual(bits)) {
            uses.add(new Use(node, i, kinds(bits), (bits & REAL) != 0, (bits & NULL) != 0));
          }
        }
      }
    }
    return uses;
  }
}
