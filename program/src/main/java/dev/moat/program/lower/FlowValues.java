package dev.moat.program.lower;

import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.constant.ClassConstant;
import sootup.core.jimple.common.constant.MethodHandle;
import sootup.core.jimple.common.constant.MethodType;
import sootup.core.jimple.common.constant.StringConstant;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;

/**
 * Gives each Jimple operand its value in the flow form. Copies between locals vanish, and where
 * several definitions reach a use they are merged there.
 */
final class FlowValues {
  private final Definitions definitions;
  private final FlowBuilder flow;

  /** The value that each statement defines, unless it is a copy or yields no reference. */
  private final int[] defined;

  private final Map<List<Integer>, Integer> merges = new HashMap<>();
  private final Map<String, Integer> constants = new HashMap<>();

  FlowValues(Definitions definitions, FlowBuilder flow) {
    this.definitions = definitions;
    this.flow = flow;
    this.defined = new int[definitions.statements().size()];
    Arrays.fill(defined, Step.NONE);
  }

  void define(int statement, int value) {
    defined[statement] = value;
  }

  int definedBy(int statement) {
    return defined[statement];
  }

  /** The value of an operand of a statement. Every definition must have been made known. */
  int of(Value operand, int statement) {
    if (!(operand instanceof Local local)) {
      return constant(operand);
    }
    List<Integer> reaching = definitions.reaching(local, statement);
    if (reaching.size() == 1 && defined[reaching.get(0)] != Step.NONE) {
      return defined[reaching.get(0)];
    }
    List<Integer> sources = sourcesBehind(reaching);
    if (sources.size() < 2) {
      return sources.isEmpty() ? Step.NONE : sources.get(0);
    }
    return merges.computeIfAbsent(sources, this::merge);
  }

  private List<Integer> sourcesBehind(List<Integer> assignments) {
    SortedSet<Integer> sources = new TreeSet<>();
    Set<Integer> seen = new HashSet<>(assignments);
    Deque<Integer> pending = new ArrayDeque<>(assignments);
    while (!pending.isEmpty()) {
      int assignment = pending.remove();
      Value right =
          ((AbstractDefinitionStmt) definitions.statements().get(assignment)).getRightOp();
      if (defined[assignment] != Step.NONE) {
        sources.add(defined[assignment]);
      } else if (right instanceof Local copied) {
        for (Integer earlier : definitions.reaching(copied, assignment)) {
          if (seen.add(earlier)) {
            pending.add(earlier);
          }
        }
      } else {
        sources.add(constant(right));
      }
    }
    sources.remove(Step.NONE);
    return List.copyOf(sources);
  }

  private int merge(List<Integer> sources) {
    int target = flow.newValue();
    flow.add(new Step.Merge(Step.NOWHERE, target, sources.stream().mapToInt(i -> i).toArray()));
    return target;
  }

  private int constant(Value value) {
    if (value instanceof StringConstant) {
      return constants.computeIfAbsent(Types.STRING, type -> flow.shared(Step.NOWHERE, type));
    }
    if (value instanceof ClassConstant) {
      return constants.computeIfAbsent(Types.CLASS, type -> flow.shared(Step.NOWHERE, type));
    }
    if (value instanceof MethodHandle || value instanceof MethodType) {
      return constants.computeIfAbsent(Types.OBJECT, type -> flow.shared(Step.NOWHERE, null));
    }
    return Step.NONE;
  }
}
