package dev.moat.callgraph.types;

import com.google.common.primitives.Ints;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds all that is stored in the arrays that a value may be. That works for arrays which stay in
 * locals and in fields whose every use is in sight. Whoever else gets an array may fill it.
 *
 * <pre>{@code
 * private final Step[] steps = {new Parse(), new Print()};
 * void run(Job job) { for (Step step : steps) step.take(job); }  // step: {Parse, Print}
 * }</pre>
 */
final class ConfinedArrays {
  private static final int MAX_ALIASES = 100;

  private final TypeFlow types;
  private final FlowScope scope;
  private final Set<Object> seen = new HashSet<>();
  private final Deque<Value> pending = new ArrayDeque<>();
  private final List<Value> stored = new ArrayList<>();

  /** One of the values of a body. */
  record Value(DefinedValues body, int number) {}

  private ConfinedArrays(TypeFlow types, FlowScope scope) {
    this.types = types;
    this.scope = scope;
  }

  /** Null if one of the arrays may come from, or go to, some other place. */
  static @Nullable List<Value> storedIn(Value array, TypeFlow types, FlowScope scope) {
    ConfinedArrays search = new ConfinedArrays(types, scope);
    search.alias(array.body(), array.number());
    while (!search.pending.isEmpty()) {
      if (search.seen.size() > MAX_ALIASES || !search.isConfined(search.pending.remove())) {
        return null;
      }
    }
    return search.stored;
  }

  private void alias(DefinedValues body, int number) {
    Value value = new Value(body, number);
    if (number != Step.NONE && seen.add(value)) {
      pending.add(value);
    }
  }

  private boolean isConfined(Value array) {
    DefinedValues body = array.body();
    List<Step> steps = body.linked().flow().steps();
    List<Integer> definitions = body.stepsDefining(array.number());
    return !body.isParameter(array.number())
        && !definitions.isEmpty()
        && definitions.stream().allMatch(index -> followDefinition(body, steps.get(index)))
        && steps.stream().allMatch(step -> followUse(array, step));
  }

  /** The rows of a matrix are stored by no step. */
  private boolean followDefinition(DefinedValues body, Step step) {
    if (step instanceof Step.Merge merge) {
      Arrays.stream(merge.sources()).forEach(source -> alias(body, source));
      return true;
    } else if (step instanceof Step.Cast cast) {
      alias(body, cast.source());
      return true;
    } else if (step instanceof Step.Load load) {
      return followField(load.field());
    } else if (step instanceof Step.LoadStatic load) {
      return followField(load.field());
    }
    return step instanceof Step.Allocate allocate && !allocate.type().startsWith("[[");
  }

  private boolean followUse(Value array, Step step) {
    int number = array.number();
    if (step instanceof Step.Merge merge && Ints.contains(merge.sources(), number)) {
      alias(array.body(), merge.target());
    } else if (step instanceof Step.Cast cast && cast.source() == number) {
      alias(array.body(), cast.target());
    } else if (step instanceof Step.Store store) {
      if (store.base() == number && store.value() != Step.NONE) {
        stored.add(new Value(array.body(), store.value()));
      }
      return store.value() != number || followField(store.field());
    } else if (step instanceof Step.StoreStatic store) {
      return store.value() != number || followField(store.field());
    } else if (step instanceof Step.Call call) {
      return !Ints.contains(call.arguments(), number);
    } else if (step instanceof Step.Return exit) {
      return exit.value() != number;
    } else if (step instanceof Step.Escape escape) {
      return escape.value() != number;
    }
    return true;
  }

  private boolean followField(FieldRef named) {
    FieldRef field = named.isImaginary() ? null : types.hierarchy().resolve(named);
    if (field == null || !seen.add(field)) {
      return field != null;
    }
    List<MemberUses.Operand> held = scope.heldBy(field);
    if (held != null) {
      held.forEach(operand -> alias(types.code().own(operand.method()), operand.value()));
    }
    return held != null;
  }
}
