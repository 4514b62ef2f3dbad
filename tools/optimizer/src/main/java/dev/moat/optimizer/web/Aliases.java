package dev.moat.optimizer.web;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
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
public final class Aliases {
  private static final int NONE = -1;

  private final Web web;
  private final int count;
  private final List<Set<Block>> live = new ArrayList<>();

  /** For each block, a square of bits with a row for each root. */
  private final BitSet[] pairs;

  private Aliases(Web web, Predicate<Node> counts) {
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
   * @throws Refusal if it may
   */
  public static void check(Web web, List<Use> uses) {
    Predicate<Node> immutable =
        node -> isFieldAccess(node) && web.classes.isImmutable(node.member());
    Aliases all = new Aliases(web, node -> true);
    // A root that is only asked for fields that no longer change cannot go stale.
    Aliases sensitive =
        new Aliases(web, node -> node.opcode != Opcodes.GETFIELD || !immutable.test(node));
    for (Use use : uses) {
      Node user = use.user();
      if (use.isStore() && (immutable.test(user) ? all : sensitive).hasAlias(use)) {
        throw new Refusal("it is written while another variable may hold it");
      }
      if (user.opcode == Op.HAND_OVER && sensitive.hasAlias(use)) {
        throw new Refusal("it escapes while another variable may hold it");
      }
      if (Op.comparesReferences(user.opcode) && all.mayBeSame(use)) {
        throw new Refusal("it is compared with what may be itself");
      }
    }
  }

  private static boolean isFieldAccess(Node node) {
    return node.opcode == Opcodes.GETFIELD || node.opcode == Opcodes.PUTFIELD;
  }

  private boolean hasAlias(Use use) {
    int row = web.number(use.value()) * count;
    return !pairs[use.user().block().index()].get(row, row + count).isEmpty();
  }

  private boolean mayBeSame(Use use) {
    if (!web.contains(use.opponent())) {
      return false;
    }
    int one = web.number(use.value());
    int other = web.number(use.opponent());
    return one == other || pairs[use.user().block().index()].get(one * count + other);
  }

  private void findLiveRoots(Predicate<Node> counts) {
    List<Set<Block>> needed = new ArrayList<>();
    web.roots.forEach(root -> needed.add(new HashSet<>()));
    for (Node node : web.graph.nodes()) {
      for (int i = 0; i < node.inputs.size(); i++) {
        if (web.contains(node.input(i)) && counts.test(node)) {
          needed.get(web.number(node.input(i))).add(node.blockOfUse(i));
        }
      }
    }
    for (int root = 0; root < count; root++) {
      live.add(Paths.liveAtStart(web.roots.get(root).block(), needed.get(root)));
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
    Node value = web.roots.get(number);
    if (value.opcode == Op.PHI && value.block() == to) {
      value = value.inputFrom(from);
    } else if (!live.get(number).contains(to)) {
      return NONE;
    }
    int[] state = web.leaving(from, to);
    return state != null && web.contains(value) && Web.mayBeVirtual(state[web.number(value)])
        ? web.number(value)
        : NONE;
  }
}
