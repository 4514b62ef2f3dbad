package dev.moat.callgraph;

import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Tells, from a flow alone, which calls can matter to its summary. A call matters if it is passed
 * something that may not be shared yet, or if its result goes where a caller could see it.
 */
final class Relevance {
  private final BitSet tracked = new BitSet();
  private final BitSet used = new BitSet();

  Relevance(Flow flow, int parameterCount) {
    tracked.set(0, parameterCount);
    List<List<Integer>> derived = new ArrayList<>();
    List<List<Integer>> sources = new ArrayList<>();
    for (int value = 0; value < flow.valueCount(); value++) {
      derived.add(new ArrayList<>(0));
      sources.add(new ArrayList<>(0));
    }
    BiConsumer<Integer, Integer> derive =
        (from, to) -> {
          if (from != Step.NONE) {
            derived.get(from).add(to);
            sources.get(to).add(from);
          }
        };
    flow.steps().forEach(step -> visit(step, derive));
    spread(tracked, derived);
    spread(used, sources);
  }

  private void visit(Step step, BiConsumer<Integer, Integer> derive) {
    if (step instanceof Step.Allocate allocate) {
      mark(tracked, allocate.target());
    } else if (step instanceof Step.Merge merge) {
      Arrays.stream(merge.sources()).forEach(source -> derive.accept(source, merge.target()));
    } else if (step instanceof Step.Cast cast) {
      derive.accept(cast.source(), cast.target());
    } else if (step instanceof Step.Load load) {
      derive.accept(load.base(), load.target());
    } else if (step instanceof Step.Store store) {
      mark(used, store.base());
      mark(used, store.value());
    } else if (step instanceof Step.Return exit) {
      mark(used, exit.value());
    } else if (step instanceof Step.Throw exit) {
      exit.handlers().forEach(handler -> derive.accept(exit.value(), handler.target()));
    } else if (step instanceof Step.Call call) {
      mark(tracked, call.result());
      call.handlers().forEach(handler -> mark(tracked, handler.target()));
      Arrays.stream(call.arguments()).forEach(argument -> mark(used, argument));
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

  private static void spread(BitSet set, List<List<Integer>> edges) {
    Deque<Integer> pending = new ArrayDeque<>();
    set.stream().forEach(pending::add);
    while (!pending.isEmpty()) {
      for (int next : edges.get(pending.remove())) {
        if (!set.get(next)) {
          set.set(next);
          pending.add(next);
        }
      }
    }
  }
}
