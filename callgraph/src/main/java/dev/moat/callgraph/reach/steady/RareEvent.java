package dev.moat.callgraph.reach.steady;

import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.symbol.FieldRef;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * An instruction whose effect keeps it from running again, or from running often: it fills a field
 * that was tested for being empty, or replaces storage that was too small. So whatever always leads
 * to it, or only follows it, is as rare. That holds only if nothing undoes the effect.
 *
 * @param stretches from the method that shows all this down to the instruction
 * @param holder the object that keeps the effect
 * @param undoneBy the stores that undo it
 * @param size how storage is resized; null for a first use
 */
record RareEvent(
    Excuse excuse, List<Stretch> stretches, Slice holder, Reset undoneBy, @Nullable Resizing size) {
  /**
   * The part of the event that lies in one method.
   *
   * @param at the instruction, or the call that leads to it
   * @param rare the instructions that run no more often than the event
   */
  record Stretch(TypedBody body, int at, BitSet rare) {}

  /** A store that may empty a field: make it null or zero, or else make a flag other than zero. */
  record Reset(FieldRef field, boolean toZero) {}

  /**
   * What else resizing rests on.
   *
   * @param need the new size if it only fits the need, which must then not creep upwards
   * @param limits the fields that track the capacity, which nothing else may write
   * @param handler the handler of a bad index that leads to it, if any
   * @param mayStall whether the storage may be {@linkplain SmallStart too small} to grow
   */
  record Resizing(
      Slice need,
      Set<FieldRef> limits,
      boolean shrinks,
      InstructionGraph.@Nullable Catch handler,
      boolean mayStall) {
    Resizing(
        Slice need,
        Set<FieldRef> limits,
        boolean shrinks,
        InstructionGraph.@Nullable Catch handler) {
      this(need, limits, shrinks, handler, false);
    }

    Resizing stalling() {
      return new Resizing(need, limits, shrinks, handler, true);
    }
  }

  /**
   * Whether an instruction is the event itself, under the same calls: all copies share one array
   * site.
   */
  boolean isAt(Point point) {
    List<Point> chain = point.chain();
    int above = chain.size() - stretches.size();
    return above >= 0
        && IntStream.range(0, stretches.size())
            .allMatch(
                i -> chain.get(above + i).isAt(stretches.get(i).body(), stretches.get(i).at()));
  }

  static List<Stretch> stretchesTo(Point event) {
    Deque<Stretch> stretches = new ArrayDeque<>();
    boolean certain = true;
    for (Point point = event; point != null; point = point.caller()) {
      List<TypedCall> targets = point.body().targets(point.at());
      certain &= point.equals(event) || (targets != null && targets.size() == 1);
      BitSet rare = certain ? tiedTo(point) : new BitSet();
      stretches.addFirst(new Stretch(point.body(), point.at(), rare));
      certain = rare.get(0) && !point.body().graph().mayAvoid(point.at());
    }
    return List.copyOf(stretches);
  }

  private static BitSet tiedTo(Point event) {
    InstructionGraph graph = event.body().graph();
    BitSet only = new BitSet();
    only.set(event.at());
    BitSet exits = new BitSet();
    event.all().filter(RareEvent::mayLeave).forEach(exit -> exits.set(exit.at()));
    BitSet rare = graph.reaching(only, at -> false);
    rare.andNot(graph.reaching(exits, only::get));
    event
        .all()
        .filter(point -> graph.dominates(event.at(), point.at()))
        .forEach(point -> rare.set(point.at()));
    return rare;
  }

  /** Whether the program may go on elsewhere after an instruction, or for ever in its method. */
  private static boolean mayLeave(Point point) {
    InstructionGraph graph = point.body().graph();
    boolean mayThrow = point.isCall() || point.opcode() == Opcodes.ATHROW;
    return graph.isReturn(point.at())
        || (mayThrow && !point.body().call().caught().isEmpty())
        || (graph.successors(point.at()).stream().anyMatch(next -> next <= point.at())
            && graph.reached(point.at(), (from, to) -> true).stream().noneMatch(graph::isReturn));
  }
}
