package dev.moat.program.flow;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Collects the values and steps of a {@link Flow}. It drops steps that can have no effect. */
public final class FlowBuilder {
  private final List<Step> steps = new ArrayList<>();
  private final Map<String, List<Integer>> occurrences = new HashMap<>();
  private final SortedMap<Integer, Integer> effectsByValue = new TreeMap<>();
  private int valueCount;

  public FlowBuilder(int parameterCount) {
    this.valueCount = parameterCount;
  }

  public int newValue() {
    return valueCount++;
  }

  public void add(Step step) {
    steps.add(step);
  }

  public void allocate(int at, int target, String type) {
    add(new Step.Allocate(at, target, type, occurrence(type, at)));
  }

  public int shared(int at, @Nullable String exactType) {
    int target = newValue();
    add(new Step.Shared(at, target, exactType));
    return target;
  }

  public int load(int at, int base, FieldRef field) {
    int target = newValue();
    add(new Step.Load(at, target, base, field));
    return target;
  }

  public void store(int at, int base, FieldRef field, int value) {
    if (base != Step.NONE && value != Step.NONE) {
      add(new Step.Store(at, base, field, value));
    }
  }

  public void addEffects(int value, int effects) {
    if (value != Step.NONE) {
      effectsByValue.merge(value, effects, (a, b) -> a | b);
    }
  }

  public void call(
      int at,
      Step.Dispatch dispatch,
      MethodRef method,
      int[] arguments,
      int result,
      List<Step.Handler> handlers) {
    int occurrence = occurrence("." + method.name(), at);
    add(new Step.Call(at, dispatch, method, arguments, result, handlers, occurrence));
  }

  /** The copies of an inlined subroutine share one ordinal, and so one number. */
  private int occurrence(String key, int at) {
    List<Integer> earlier = occurrences.computeIfAbsent(key, absent -> new ArrayList<>());
    int index = Collections.binarySearch(earlier, at);
    if (index >= 0) {
      return index;
    }
    earlier.add(at);
    return earlier.size() - 1;
  }

  public Flow build() {
    effectsByValue.forEach((value, effects) -> add(new Step.Effects(Step.NOWHERE, value, effects)));
    return new Flow(valueCount, List.copyOf(steps), null);
  }
}
