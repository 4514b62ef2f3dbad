package dev.moat.callgraph;

import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Tells, from a flow alone, which calls can matter to its summary. A call matters if it is passed
 * something that may not be shared yet, or if its result goes where a caller could see it.
 */
final class CallRelevance {
  private final BitSet tracked = new BitSet();
  private final BitSet used = new BitSet();

  /** Pairs of values, of which the second is derived from the first. */
  private final List<int[]> derivations = new ArrayList<>();

  CallRelevance(Flow flow, int parameterCount) {
    tracked.set(0, parameterCount);
    for (Step step : flow.steps()) {
      visit(step);
    }
    spread(tracked, flow.valueCount(), 0);
    spread(used, flow.valueCount(), 1);
  }

  private void derive(int from, int to) {
    if (from != Step.NONE) {
      derivations.add(new int[] {from, to});
    }
  }

  private void visit(Step step) {
    if (step instanceof Step.Allocate allocate) {
      mark(tracked, allocate.target());
    } else if (step instanceof Step.Merge merge) {
      for (int source : merge.sources()) {
        derive(source, merge.target());
      }
    } else if (step instanceof Step.Cast cast) {
      derive(cast.source(), cast.target());
    } else if (step instanceof Step.Load load) {
      derive(load.base(), load.target());
    } else if (step instanceof Step.Store store) {
      mark(used, store.base());
      mark(used, store.value());
    } else if (step instanceof Step.Return exit) {
      mark(used, exit.value());
    } else if (step instanceof Step.Throw exit) {
      for (Step.Handler handler : exit.handlers()) {
        derive(exit.value(), handler.target());
      }
    } else if (step instanceof Step.Call call) {
      mark(tracked, call.result());
      for (Step.Handler handler : call.handlers()) {
        mark(tracked, handler.target());
      }
      for (int argument : call.arguments()) {
        mark(used, argument);
      }
    }
  }

  boolean matters(Step.Call call) {
    for (int argument : call.arguments()) {
      if (argument != Step.NONE && tracked.get(argument)) {
        return true;
      }
    }
    return call.result() != Step.NONE && used.get(call.result());
  }

  private static void mark(BitSet set, int value) {
    if (value != Step.NONE) {
      set.set(value);
    }
  }

  /** Follows derivations from one of their ends. Those of a value are chained by their numbers. */
  private void spread(BitSet set, int valueCount, int end) {
    int[] first = new int[valueCount];
    int[] next = new int[derivations.size() + 1];
    for (int number = 1; number <= derivations.size(); number++) {
      int value = derivations.get(number - 1)[end];
      next[number] = first[value];
      first[value] = number;
    }
    int[] pending = new int[valueCount];
    int count = 0;
    for (int value = set.nextSetBit(0); value >= 0; value = set.nextSetBit(value + 1)) {
      pending[count++] = value;
    }
    while (count > 0) {
      for (int number = first[pending[--count]]; number != 0; number = next[number]) {
        int other = derivations.get(number - 1)[1 - end];
        if (!set.get(other)) {
          set.set(other);
          pending[count++] = other;
        }
      }
    }
  }
}
