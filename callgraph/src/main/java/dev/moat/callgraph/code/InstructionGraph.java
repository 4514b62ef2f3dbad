package dev.moat.callgraph.code;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** The control flow between the instructions of a method, by ordinal. Not thread-safe. */
public final class InstructionGraph {
  private final Code code;
  private final List<List<Integer>> successors = new ArrayList<>();
  private final List<Catch> catches = new ArrayList<>();
  private final Map<List<Integer>, BitSet> avoiding = new HashMap<>();
  private final Map<Integer, Boolean> looping = new HashMap<>();

  /** A handler of the instructions from one ordinal up to another. */
  public record Catch(int start, int end, int handler, String type) {
    public boolean covers(int at) {
      return start <= at && at < end;
    }
  }

  /** Which edges a walk may take. */
  public interface Edges {
    boolean isOpen(int from, int to);
  }

  public InstructionGraph(Code code) {
    this.code = code;
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at = 0; at < code.size(); at++) {
      AbstractInsnNode instruction = code.instruction(at);
      List<Integer> next = new ArrayList<>(2);
      if (Jumps.fallsThrough(instruction) || instruction.getOpcode() == Opcodes.JSR) {
        next.add(at + 1);
      }
      Jumps.targetsOf(instruction).forEach(label -> next.add(ordinals.applyAsInt(label)));
      next.removeIf(to -> !exists(to));
      successors.add(next);
    }
    for (TryCatchBlockNode block : code.node().tryCatchBlocks) {
      catches.add(
          new Catch(
              ordinals.applyAsInt(block.start),
              ordinals.applyAsInt(block.end),
              ordinals.applyAsInt(block.handler),
              Objects.toString(block.type, Types.THROWABLE)));
    }
    catches.removeIf(block -> !exists(block.handler()));
  }

  private InstructionGraph(InstructionGraph whole, Map<Integer, Integer> only) {
    this.code = whole.code;
    catches.addAll(whole.catches);
    successors.addAll(whole.successors);
    only.forEach((branch, next) -> successors.set(branch, List.of(next)));
  }

  /** The same, but each of some branches has only one successor. */
  public InstructionGraph decided(Map<Integer, Integer> only) {
    return only.isEmpty() ? this : new InstructionGraph(this, only);
  }

  private boolean exists(int at) {
    return at >= 0 && at < code.size();
  }

  /** Where an instruction goes on if it throws nothing: first the next one, then its targets. */
  public List<Integer> successors(int at) {
    return successors.get(at);
  }

  public List<Catch> catches() {
    return catches;
  }

  /** The instructions that some open edges lead to from one, which is among them. */
  public BitSet reached(int start, Edges edges) {
    BitSet reached = new BitSet();
    BitSet pending = new BitSet();
    pending.set(start);
    for (int at = start; at >= 0; at = pending.nextSetBit(0)) {
      pending.clear(at);
      reached.set(at);
      for (int to : withHandlers(at)) {
        if (!reached.get(to) && edges.isOpen(at, to)) {
          pending.set(to);
        }
      }
    }
    return reached;
  }

  /** The instructions from which one of some can be reached without running any of some others. */
  public BitSet reaching(BitSet ends, IntPredicate avoided) {
    BitSet reaching = new BitSet();
    for (int before = -1; before < reaching.cardinality(); ) {
      before = reaching.cardinality();
      for (int at = code.size() - 1; at >= 0; at--) {
        if (!reaching.get(at)
            && !avoided.test(at)
            && (ends.get(at) || withHandlers(at).stream().anyMatch(reaching::get))) {
          reaching.set(at);
        }
      }
    }
    return reaching;
  }

  /** Whether every way from the entry to an instruction takes one edge. */
  public boolean dominates(int from, int to, int at) {
    return !avoiding
        .computeIfAbsent(List.of(from, to), key -> reached(0, (a, b) -> a != from || b != to))
        .get(at);
  }

  /** Whether every way from the entry to an instruction has run another. */
  public boolean dominates(int first, int at) {
    return !avoiding
        .computeIfAbsent(List.of(first), key -> reached(0, (from, to) -> from != first))
        .get(at);
  }

  public boolean isInLoop(int at) {
    return looping.computeIfAbsent(
        at,
        key -> successors(at).stream().anyMatch(next -> reached(next, (from, to) -> true).get(at)));
  }

  public boolean isReturn(int at) {
    int opcode = code.instruction(at).getOpcode();
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
  }

  /** Whether the method can return without running an instruction. */
  public boolean mayAvoid(int at) {
    return IntStream.range(0, code.size())
        .anyMatch(other -> other != at && isReturn(other) && !dominates(at, other));
  }

  private List<Integer> withHandlers(int at) {
    List<Integer> all = catches.isEmpty() ? successors(at) : new ArrayList<>(successors(at));
    for (Catch block : catches) {
      if (block.covers(at)) {
        all.add(block.handler());
      }
    }
    return all;
  }
}
