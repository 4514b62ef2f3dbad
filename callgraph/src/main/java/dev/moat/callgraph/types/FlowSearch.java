package dev.moat.callgraph.types;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Targets;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One search for the classes of a value. It goes backwards through the flow form: from a load to
 * the stores of its field or array, from a result into the callees, and from a parameter to the
 * arguments. It ends at allocations, and saturates at whatever unseen code may supply.
 *
 * <pre>{@code
 * private final List<Item> items = newList();    // items: {ArrayList}
 * static <T> List<T> newList() { return new ArrayList<>(); }
 * }</pre>
 *
 * <p>A search shares no progress with any other, so its bounds cut it at the same place whoever
 * asks first.
 */
final class FlowSearch {
  private static final int MAX_CLASSES = 20;
  private static final int MAX_VALUES = 400;
  private static final int MAX_NESTED_CALLS = 5;

  private final TypeFlow types;
  private final FlowScope scope;
  private final @Nullable Function<FieldRef, ClassSet> otherFields;
  private final SortedSet<String> classes = new TreeSet<>();
  private final Set<TypeCondition> conditions = new LinkedHashSet<>();
  private final Set<Object> seen = new HashSet<>();
  private final Deque<Place> pending = new ArrayDeque<>();
  private boolean saturated;

  /**
   * A value.
   *
   * @param type what it was last cast to on the way; classes that cannot pass do not count
   * @param call the call whose result led into the body, and so supplies its parameters
   */
  private record Place(DefinedValues body, int value, String type, @Nullable Entered call) {}

  private record Entered(Place result, Step.Call call, int depth) {}

  /**
   * Prepares a search.
   *
   * @param otherFields answers for the fields that the scope does not let it follow
   */
  FlowSearch(TypeFlow types, FlowScope scope, @Nullable Function<FieldRef, ClassSet> otherFields) {
    this.types = types;
    this.scope = scope;
    this.otherFields = otherFields;
  }

  ClassSet ofReceiver(CallId id) {
    DefinedValues body = types.code().own(id.caller());
    for (Step.Call call : id.stepsIn(body.linked().flow())) {
      follow(new Place(body, call.arguments()[0], call.method().owner(), null));
    }
    return run();
  }

  ClassSet ofField(FieldRef field) {
    load(field, Types.OBJECT);
    return run();
  }

  private ClassSet run() {
    while (!pending.isEmpty() && !saturated) {
      visit(pending.remove());
      saturated |= classes.size() > MAX_CLASSES || seen.size() > MAX_VALUES;
    }
    return saturated || classes.isEmpty()
        ? ClassSet.SATURATED
        : new ClassSet(List.copyOf(classes), List.copyOf(conditions));
  }

  private void follow(Place place) {
    if (place.value() != Step.NONE && seen.add(place)) {
      pending.add(place);
    }
  }

  private void follow(Place from, int value, String type) {
    follow(new Place(from.body(), value, type, from.call()));
  }

  private void follow(@Nullable List<MemberUses.Operand> operands, String type) {
    // What nobody seems to supply is supplied in some way that is not seen.
    saturated |= operands == null || operands.isEmpty();
    for (int i = 0; operands != null && i < operands.size(); i++) {
      follow(
          new Place(
              types.code().own(operands.get(i).method()), operands.get(i).value(), type, null));
    }
  }

  private void visit(Place place) {
    LinkedBody body = place.body().linked();
    if (place.body().isParameter(place.value())) {
      parameter(place);
      return;
    }
    List<Integer> definitions = place.body().stepsDefining(place.value());
    saturated |= definitions.isEmpty();
    for (int index : definitions) {
      visit(place, body.flow().steps().get(index), body.links().get(index));
    }
  }

  private void visit(Place place, Step step, Link link) {
    if (step instanceof Step.Allocate allocate) {
      add(allocate.type(), place.type());
    } else if (step instanceof Step.Shared shared) {
      add(shared.exactType(), place.type());
    } else if (step instanceof Step.Merge merge) {
      Arrays.stream(merge.sources()).forEach(source -> follow(place, source, place.type()));
    } else if (step instanceof Step.Cast cast) {
      follow(place, cast.source(), cast.type());
    } else if (step instanceof Step.Load load && load.field().isElement()) {
      element(place, load);
    } else if (step instanceof Step.Load load) {
      load(load.field(), place.type());
    } else if (step instanceof Step.LoadStatic load) {
      load(load.field(), place.type());
    } else if (step instanceof Step.Call call) {
      result(place, call, link);
    }
  }

  /** An array has no exact class, since one site stands for all the rows of a matrix. */
  private void add(@Nullable String exactClass, String type) {
    if (exactClass == null || Types.isArray(exactClass)) {
      saturated = true;
    } else if (types.hierarchy().fit(exactClass, type) != Hierarchy.Fit.NO) {
      classes.add(exactClass);
    }
  }

  private void load(FieldRef named, String type) {
    FieldRef field = named.isImaginary() ? null : types.hierarchy().resolve(named);
    if (field != null && scope.follows(field)) {
      if (seen.add(List.of(field, type))) {
        follow(scope.storedIn(field), type);
      }
      return;
    }
    ClassSet found =
        field == null || otherFields == null ? ClassSet.SATURATED : otherFields.apply(field);
    saturated |= found.isSaturated();
    found.classes().forEach(exactClass -> add(exactClass, type));
    conditions.addAll(found.conditions());
  }

  private void element(Place place, Step.Load load) {
    List<ConfinedArrays.Value> stored =
        ConfinedArrays.storedIn(new ConfinedArrays.Value(place.body(), load.base()), types, scope);
    if (stored == null || stored.isEmpty()) {
      saturated = true;
    } else {
      stored.forEach(value -> follow(new Place(value.body(), value.number(), place.type(), null)));
    }
  }

  private void parameter(Place place) {
    Entered entered = place.call();
    if (entered != null) {
      follow(entered.result(), entered.call().arguments()[place.value()], place.type());
    } else {
      follow(scope.passedTo(place.body().linked().member(), place.value()), place.type());
    }
  }

  private void result(Place place, Step.Call call, Link link) {
    String exact =
        types
            .dispatcher()
            .exactClass(Objects.requireNonNullElse(call.method().resultType(), Types.OBJECT));
    if (exact != null) {
      add(exact, place.type());
      return;
    }
    int depth = place.call() == null ? 1 : place.call().depth() + 1;
    Targets targets = targets(call, link);
    saturated |= !targets.known() || depth > MAX_NESTED_CALLS;
    for (int i = 0; !saturated && i < targets.contexts().size(); i++) {
      DefinedValues callee = types.code().asCalled(targets.contexts().get(i));
      saturated |= callee.linked().flow().failure() != null;
      for (int returned : callee.returned()) {
        follow(new Place(callee, returned, place.type(), new Entered(place, call, depth)));
      }
    }
  }

  private Targets targets(Step.Call call, Link link) {
    if (link instanceof Link.Direct direct) {
      return Targets.of(direct.target());
    }
    return link instanceof Link.Virtual ? scope.targets(call.method()) : Targets.UNKNOWN;
  }
}
