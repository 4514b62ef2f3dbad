package dev.moat.optimizer.lists;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Dominators;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * A loop that runs to its end unless it throws, and whose length can be told when it starts. That
 * is only a guess, since its body may change what it counts.
 *
 * @param entry the only block that leads into it
 * @param measure what {@code limit} is
 */
record CountedLoop(Block entry, Block header, Measure measure, IrNode limit) {
  enum Measure {
    NUMBER,
    ARRAY,
    COLLECTION
  }

  /**
   * The loop in each turn of which a block runs once; null if there is none, or it has no count.
   */
  static @Nullable CountedLoop around(Block block, Dominators dominators, ListCode lists) {
    Block header = block;
    while (header.predecessors.size() < 2 || latchesOf(header, dominators).isEmpty()) {
      if (header.predecessors.isEmpty()) {
        return null;
      }
      header = dominators.parent(header);
    }
    List<Block> latches = latchesOf(header, dominators);
    List<Block> entries = header.predecessors.stream().filter(at -> !latches.contains(at)).toList();
    Set<Block> body = ControlPaths.liveAtStart(header, latches);
    boolean runsEachTurn = latches.stream().allMatch(latch -> dominators.dominates(block, latch));
    if (!runsEachTurn || entries.size() != 1 || leavesEarly(header, body)) {
      return null;
    }
    body.add(header);
    return counted(entries.get(0), header, body, lists);
  }

  private static List<Block> latchesOf(Block header, Dominators dominators) {
    return header.predecessors.stream().filter(at -> dominators.dominates(header, at)).toList();
  }

  private static boolean leavesEarly(Block header, Set<Block> body) {
    return body.stream()
        .flatMap(block -> block.successors.stream())
        .anyMatch(next -> next != header && !body.contains(next) && !ControlPaths.onlyThrows(next));
  }

  private static @Nullable CountedLoop counted(
      Block entry, Block header, Set<Block> body, ListCode lists) {
    IrNode test = header.last();
    if (!Op.isBranch(test.opcode)) {
      return null;
    }
    IrNode counter = test.input(0);
    IrNode bound = test.input(1);
    CountedLoop loop;
    if (ListCode.isVirtualCall(counter, ListCode.HAS_NEXT)) {
      IrNode iterator = counter.input(0).uncast();
      loop =
          lists.mayCall(iterator, ListCode.ITERATOR)
              ? new CountedLoop(entry, header, Measure.COLLECTION, iterator.input(0))
              : null;
    } else if (!countsFromZero(counter, entry, header)
        || (test.opcode != Opcodes.IF_ICMPGE && test.opcode != Opcodes.IF_ICMPLT)) {
      loop = null;
    } else if (bound.opcode == Opcodes.ARRAYLENGTH && body.contains(bound.block())) {
      loop = new CountedLoop(entry, header, Measure.ARRAY, bound.input(0));
    } else if (lists.mayCall(bound, ListCode.SIZE) && body.contains(bound.block())) {
      loop = new CountedLoop(entry, header, Measure.COLLECTION, bound.input(0));
    } else {
      loop = new CountedLoop(entry, header, Measure.NUMBER, bound);
    }
    return loop != null && (loop.limit.isConstant() || !body.contains(loop.limit.block()))
        ? loop
        : null;
  }

  private static boolean countsFromZero(IrNode counter, Block entry, Block header) {
    return header.phis.contains(counter)
        && counter.inputFrom(entry).isInt(0)
        && counter.sources.stream()
            .filter(source -> source != entry)
            .map(counter::inputFrom)
            .allMatch(
                next ->
                    next.opcode == Opcodes.IADD
                        && next.input(0) == counter
                        && next.input(1).isInt(1));
  }

  /** Adds code before a node that gives the number of turns, or at most 0 if it cannot tell. */
  IrNode turnsBefore(IrNode place, ListCode lists) {
    return switch (measure) {
      case NUMBER -> limit;
      case COLLECTION -> lists.sizeBefore(place, limit);
      case ARRAY -> {
        Snippet code = new Snippet(place);
        Block missing = code.when(Opcodes.IF_ACMPNE, limit, IrNode.zero(Sort.REFERENCE));
        code.endWith(code.add(Opcodes.ARRAYLENGTH, Sort.INT, null, limit));
        code.resume(missing);
        code.endWith(IrNode.of(0));
        yield code.insert(Sort.INT);
      }
    };
  }
}
