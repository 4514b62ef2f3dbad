package dev.moat.optimizer.emit;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Register allocation for local variables, by colouring the interference graph. A phi is coalesced
 * with those inputs whose live ranges do not overlap its own. Parameters keep theirs.
 */
final class SlotAllocator {
  private final List<IrNode> values;
  private final Map<IrNode, Integer> numbers = new HashMap<>();
  private final List<BitSet> conflicts = new ArrayList<>();
  private final int[] group;
  private final int[] slots;

  SlotAllocator(Graph graph, StackSchedule schedule) {
    values = graph.nodes().stream().filter(schedule::needsSlot).toList();
    group = new int[values.size()];
    slots = new int[values.size()];
    for (int i = 0; i < values.size(); i++) {
      numbers.put(values.get(i), i);
      conflicts.add(new BitSet());
      group[i] = i;
    }
    findConflicts(graph);
    for (IrNode value : values) {
      if (value.opcode == Op.PHI) {
        value.inputs.stream().filter(numbers::containsKey).forEach(input -> share(value, input));
      }
    }
    assign();
  }

  int of(IrNode value) {
    return slots[group[number(value)]];
  }

  private int number(IrNode value) {
    return requireNonNull(numbers.get(value));
  }

  private void findConflicts(Graph graph) {
    List<Block> blocks = graph.blocks();
    BitSet[] liveAtStart = new BitSet[blocks.size()];
    Arrays.setAll(liveAtStart, index -> new BitSet());
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = blocks.size() - 1; i >= 0; i--) {
        BitSet live = scan(blocks.get(i), liveAtStart);
        changed |= !live.equals(liveAtStart[i]);
        liveAtStart[i] = live;
      }
    }
    for (int i = 0; i < values.size(); i++) {
      int value = i;
      conflicts.get(i).stream().forEach(other -> conflicts.get(other).set(value));
    }
  }

  private BitSet scan(Block block, BitSet[] liveAtStart) {
    BitSet live = new BitSet();
    for (Block exit : block.exits()) {
      live.or(liveAtStart[exit.index()]);
      exit.phis.forEach(phi -> use(phi.inputFrom(block), live));
    }
    for (int i = block.nodes.size() - 1; i >= 0; i--) {
      IrNode node = block.nodes.get(i);
      define(node, live);
      node.inputs.forEach(input -> use(input, live));
    }
    block.phis.forEach(phi -> define(phi, live));
    return live;
  }

  private void use(IrNode value, BitSet live) {
    if (numbers.containsKey(value)) {
      live.set(number(value));
    }
  }

  private void define(IrNode value, BitSet live) {
    if (numbers.containsKey(value)) {
      live.clear(number(value));
      conflicts.get(number(value)).or(live);
    }
  }

  /** A group is named by its first value, so one that holds a parameter is named by that. */
  private void share(IrNode phi, IrNode input) {
    int kept = Math.min(group[number(phi)], group[number(input)]);
    int merged = Math.max(group[number(phi)], group[number(input)]);
    if (kept == merged
        || values.get(merged).opcode == Op.PARAMETER
        || (values.get(kept).operand instanceof Parameter parameter && parameter.isReceiver())
        || conflicts.get(kept).stream().anyMatch(other -> group[other] == merged)) {
      return;
    }
    conflicts.get(kept).or(conflicts.get(merged));
    Arrays.setAll(group, value -> group[value] == merged ? kept : group[value]);
  }

  private void assign() {
    int firstFree = 0;
    for (int i = 0; i < values.size(); i++) {
      int size = values.get(i).sort.size();
      if (values.get(i).opcode == Op.PARAMETER) {
        slots[i] = firstFree;
        firstFree += size;
      } else if (group[i] == i) {
        slots[i] = freeSlot(i, firstFree, size);
      }
    }
  }

  private int freeSlot(int value, int from, int size) {
    BitSet taken = new BitSet();
    conflicts.get(value).stream()
        .map(other -> group[other])
        .filter(other -> other < value)
        .forEach(other -> taken.set(slots[other], slots[other] + values.get(other).sort.size()));
    int slot = taken.nextClearBit(from);
    while (taken.get(slot + size - 1)) {
      slot = taken.nextClearBit(slot + 1);
    }
    return slot;
  }
}
