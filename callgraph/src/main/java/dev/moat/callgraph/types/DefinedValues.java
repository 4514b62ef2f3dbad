package dev.moat.callgraph.types;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.moat.callgraph.LinkedBody;
import dev.moat.program.flow.Step;
import java.util.ArrayList;
import java.util.List;

/** A linked body, with the steps that define each of its values. Compared by identity. */
final class DefinedValues {
  private final LinkedBody linked;
  private final int parameters;
  private final ListMultimap<Integer, Integer> definitions = ArrayListMultimap.create(0, 1);
  private final List<Integer> returned = new ArrayList<>(1);

  DefinedValues(LinkedBody linked) {
    this.linked = linked;
    this.parameters = linked.member().parameterTypes().length;
    List<Step> steps = linked.flow().steps();
    for (int i = 0; i < steps.size(); i++) {
      int target = targetOf(steps.get(i));
      if (target != Step.NONE) {
        definitions.put(target, i);
      } else if (steps.get(i) instanceof Step.Return exit) {
        returned.add(exit.value());
      }
    }
  }

  LinkedBody linked() {
    return linked;
  }

  boolean isParameter(int value) {
    return value < parameters;
  }

  /** The value that a catch block receives is defined as a shared one, of any class. */
  List<Integer> stepsDefining(int value) {
    return definitions.get(value);
  }

  List<Integer> returned() {
    return returned;
  }

  private static int targetOf(Step step) {
    if (step instanceof Step.Call call) {
      return call.result();
    }
    return step instanceof Step.Definition definition ? definition.target() : Step.NONE;
  }
}
