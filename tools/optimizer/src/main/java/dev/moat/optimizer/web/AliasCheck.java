package dev.moat.optimizer.web;

import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * Which live roots of a web may be one virtual object. Each root gets a copy of the fields, which
 * is right only while no two copies of one object can be told apart.
 *
 * <pre>{@code
 * Box b = flag ? a : new Box();
 * b.value = 1;     // refused: a may be b
 * return a.value;
 * }</pre>
 */
public final class AliasCheck {
  private static final int NONE = -1;

  private final PhiWeb web;
  private final int count;
  private final List<Set<Block>> live = new ArrayList<>();

  /** For each block, a square of bits with a row for each root. */
  private final BitSet[] pairs;

  private AliasCheck(PhiWeb web, Predicate<IrNode> counts) {
    this.web = web;
    this.count = web.roots.size();
    this.pairs = new BitSet[web.graph.blocks().size()];
    Arrays.setAll(pairs, index -> new BitSet());
    findLiveRoots(counts);
    boolean changed = true;
    while (changed) {
      changed = false;
      for (Block block : web.graph.blocks()) {
        int known = pairs[block.index()].cardinality();
        block.predecessors.forEach(from -> flow(from, block));
        changed |= pairs[block.index()].cardinality() != known;
      }
    }
  }

  /**
   * Checks that copying fields from root to root changes nothing.
   *
   * @throws Bailout if it may
   */
  public static void check(PhiWeb web, List<Use> uses) {
    Predicate<IrNode> immutable =
        node -> isFieldAccess(node) && web.classes.isImmutable(node.member());
    AliasCheck all = new AliasCheck(web, node -> true);
    // A root that is only asked for fields that no longer change cannot go stale.
    AliasCheck sensitive =
        new AliasCheck(web, node -> node.opcode != Opcodes.GETFIELD || !immutable.test(node));
    for (Use use : uses) {
      IrNode user = use.user();
      if (use.isStore() && (immutable.test(user) ? all : sensitive).hasAlias(use)) {
        throw new Bailout("it is written while another variable may hold it");
      }
      if (user.opcode == Op.MATERIALIZE && sensitive.hasAlias(use)) {
        throw new Bailout("it escapes while another variable may hold it");
      }
      if (Op.comparesReferences(user.opcode) && all.mayBeSame(use)) {
        throw new Bailout("it is compared with what may be itself");
      }
    }
  }

  private static boolean isFieldAccess(IrNode node) {
    return node.opcode == Opcodes.GETFIELD || node.opcode == Opcodes.PUTFIELD;
  }

  private boolean hasAlias(Use use) {
    int row = web.number(use.value()) * count;
    return !pairs[use.user().block().index()].get(row, row + count).isEmpty();
  }

  private boolean mayBeSame(Use use) {
    if (!web.contains(use.otherOperand())) {
      return false;
    }
    int one = web.number(use.value());
    int other = web.number(use.otherOperand());
    return one == other || pairs[use.user().block().index()].get(one * count + other);
  }

  private void findLiveRoots(Predicate<IrNode> counts) {
    List<Set<Block>> needed = new ArrayList<>();
    web.roots.forEach(root -> needed.add(new HashSet<>()));
    for (IrNode node : web.graph.nodes()) {
      for (int i = 0; i < node.inputs.size(); i++) {
        if (web.contains(node.input(i)) && counts.test(node)) {
          needed.get(web.number(node.input(i))).add(node.blockOfUse(i));
        }
      }
    }
    for (int root = 0; root < count; root++) {
      live.add(ControlPaths.liveAtStart(web.roots.get(root).block(), needed.get(root)));
    }
  }

  private void flow(Block from, Block to) {
    int[] before = new int[count];
    Arrays.setAll(before, root -> rootBefore(root, from, to));
    for (int one = 0; one < count; one++) {
      for (int other = 0; other < count && before[one] != NONE; other++) {
        if (one != other
            && before[other] != NONE
            && (before[one] == before[other]
                || pairs[from.index()].get(before[one] * count + before[other]))) {
          pairs[to.index()].set(one * count + other);
        }
      }
    }
  }

  /** The root from which a root gets a virtual object along an edge. */
  private int rootBefore(int number, Block from, Block to) {
    IrNode value = web.roots.get(number);
    if (value.opcode == Op.PHI && value.block() == to) {
      value = value.inputFrom(from);
    } else if (!live.get(number).contains(to)) {
      return NONE;
    }
    int[] state = web.leaving(from, to);
    return state != null && web.contains(value) && PhiWeb.mayBeVirtual(state[web.number(value)])
        ? web.number(value)
        : NONE;
  }
}
