package dev.moat.local.code;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** The control-flow graph of a method's instructions, before any branch is folded. */
public final class ControlFlow {
  private static final int[] NO_TARGETS = {};

  private final Code code;
  private final int[][] targets;
  private final List<List<Catch>> catches;
  private final BitSet joins = new BitSet();

  /** The instructions that lie between the two ends of some backward edge. */
  private final BitSet spanned = new BitSet();

  private final Map<Integer, Boolean> cyclic = new ConcurrentHashMap<>();

  private final boolean subroutines;

  /** A catch block, and the ordinal at which it starts. */
  public record Catch(String type, int handler) {}

  public ControlFlow(Code code) {
    this.code = code;
    this.subroutines = code.hasSubroutines();
    this.targets = new int[code.size()][];
    this.catches = new ArrayList<>(Collections.nCopies(code.size(), List.of()));
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at = 0; at < code.size(); at++) {

      List<LabelNode> labels = Jumps.targetsOf(code.instruction(at));
      targets[at] = labels.isEmpty() ? NO_TARGETS : new int[labels.size()];
      for (int i = 0; i < labels.size(); i++) {
        targets[at][i] = ordinals.applyAsInt(labels.get(i));
        noteEdge(at, targets[at][i]);
      }
    }
    for (TryCatchBlockNode block : code.node().tryCatchBlocks) {
      Catch caught =
          new Catch(
              Objects.toString(block.type, Types.THROWABLE), ordinals.applyAsInt(block.handler));
      guard(ordinals.applyAsInt(block.start), ordinals.applyAsInt(block.end), caught);
    }
  }

  /** Neighbours with the same catch blocks share one list. */
  private void guard(int from, int to, Catch caught) {
    IdentityHashMap<List<Catch>, List<Catch>> longer = new IdentityHashMap<>();
    for (int at = from; at < to; at++) {
      catches.set(
          at,
          longer.computeIfAbsent(
              catches.get(at),
              earlier -> Stream.concat(earlier.stream(), Stream.of(caught)).toList()));
    }
    noteEdge(to - 1, caught.handler());
  }

  private void noteEdge(int from, int to) {
    joins.set(to);
    if (to <= from) {
      spanned.set(to, from + 1);
    }
  }

  /** The targets of a jump or a switch; the default comes last. */
  public int[] targets(int at) {
    return targets[at];
  }

  /** In the order in which the JVM tries them. */
  public List<Catch> catches(int at) {
    return catches.get(at);
  }

  /** Whether a jump or an exception leads to an instruction. */
  public boolean isJoin(int at) {
    return joins.get(at);
  }

  /** Whether an instruction may run twice in one call. */
  public boolean inCycle(int at) {
    return subroutines || (spanned.get(at) && cyclic.computeIfAbsent(at, this::leadsBack));
  }

  /** Code with {@code jsr} and {@code ret} is not interpreted. */
  public boolean hasSubroutines() {
    return subroutines;
  }

  private boolean leadsBack(int start) {
    BitSet seen = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(start));
    IntConsumer visit =
        next -> {
          if (spanned.get(next) && !seen.get(next)) {
            seen.set(next);
            pending.push(next);
          }
        };
    while (!pending.isEmpty() && !seen.get(start)) {
      int at = pending.pop();
      forEachSuccessor(at, visit);
      catches(at).forEach(caught -> visit.accept(caught.handler()));
    }
    return seen.get(start);
  }

  private void forEachSuccessor(int at, IntConsumer action) {
    for (int target : targets[at]) {
      action.accept(target);
    }
    if (at + 1 < code.size() && Jumps.fallsThrough(code.instruction(at))) {
      action.accept(at + 1);
    }
  }
}
