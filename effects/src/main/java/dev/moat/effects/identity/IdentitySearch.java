package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows the objects of one class to the nearest use of their identity. */
final class IdentitySearch {
  private final Hierarchy hierarchy;
  private final ApplicationTypes types;
  private final String className;
  private final Set<String> overridden;
  private final Map<Known, Reason> reasons = new HashMap<>();
  private final Deque<Known> pending = new ArrayDeque<>();
  private final Map<String, Boolean> containers = new HashMap<>();
  private final Supplier<Optional<TraceStep>> irreflexiveEquals =
      Suppliers.memoize(this::findIrreflexiveEquals);

  private record Known(FlowVertex vertex, FlowVertex.Fact fact) {}

  private record Reason(
      @Nullable Known earlier, FlowVertex.@Nullable Located by, @Nullable TraceStep start) {}

  IdentitySearch(Hierarchy hierarchy, ApplicationTypes types, String className) {
    this.hierarchy = hierarchy;
    this.types = types;
    this.className = className;
    this.overridden =
        requireNonNull(hierarchy.program().find(Types.OBJECT)).methods().stream()
            .filter(
                method ->
                    JdkCalls.isCommon(method.ref())
                        && !method.equals(hierarchy.select(className, method)))
            .map(method -> method.ref().name())
            .collect(Collectors.toCollection(HashSet::new));
    // The text that Object gives is made of the hash code.
    if (overridden.contains("hashCode")) {
      overridden.add("toString");
    }
  }

  /** Empty if there is none. */
  List<TraceStep> from(List<ApplicationFlows.Start> starts) {
    starts.forEach(
        start ->
            learn(
                new Known(start.vertex(), FlowVertex.Fact.IS),
                new Reason(null, null, start.step())));
    while (!pending.isEmpty()) {
      Known known = pending.remove();
      for (FlowVertex.Hazard hazard : known.vertex().hazards) {
        List<TraceStep> use = hazard.given() == known.fact() ? useBy(hazard) : List.of();
        if (!use.isEmpty()) {
          return trace(known, use);
        }
      }
      if (known.fact() == FlowVertex.Fact.FILLED) {
        learn(new Known(known.vertex(), FlowVertex.Fact.HOLDS), new Reason(known, null, null));
      }
      for (FlowVertex.Implication next : known.vertex().implications) {
        if (next.given() == known.fact()) {
          learn(new Known(next.to(), next.implied()), new Reason(known, next.by(), null));
        }
      }
    }
    return List.of();
  }

  /** Empty if the class avoids the hazard. */
  private List<TraceStep> useBy(FlowVertex.Hazard hazard) {
    if (hazard.unless().isEmpty()) {
      return List.of(stepOf(hazard, ""));
    }
    if (!overridden.containsAll(hazard.unless())) {
      return List.of(stepOf(hazard, ", and its class has equals or hashCode from Object"));
    }
    return hazard.unless().contains("equals")
        ? irreflexiveEquals.get().map(why -> List.of(stepOf(hazard, ""), why)).orElse(List.of())
        : List.of();
  }

  private static TraceStep stepOf(FlowVertex.Hazard hazard, String more) {
    return new TraceStep(hazard.method(), hazard.at(), hazard.text().get() + more);
  }

  /** One that is overridden counts too, since {@code super.equals} may run it. */
  private Optional<TraceStep> findIrreflexiveEquals() {
    Program program = hierarchy.program();
    return hierarchy.ancestry(className).chain().stream()
        .filter(file -> program.isApplicationClass(file.name()))
        .flatMap(file -> file.methods().stream())
        .filter(method -> EqualsIdiom.isEquals(method.ref()) && !method.isAbstract())
        .map(method -> Reflexivity.obstacle(program, className, method.ref()))
        .filter(Objects::nonNull)
        .findFirst();
  }

  private void learn(Known known, Reason reason) {
    String type = known.vertex().type;
    boolean fits =
        known.fact() == FlowVertex.Fact.IS
            ? hierarchy.fit(className, type) != Hierarchy.Fit.NO
            : containers.computeIfAbsent(type, key -> types.mayHold(key, className));
    if (fits && reasons.putIfAbsent(known, reason) == null) {
      pending.add(known);
    }
  }

  private List<TraceStep> trace(Known end, List<TraceStep> last) {
    Deque<TraceStep> steps = new ArrayDeque<>(last);
    for (Known known = end; known != null; ) {
      Reason reason = requireNonNull(reasons.get(known));
      Stream.ofNullable(reason.by()).map(IdentitySearch::describe).forEach(steps::addFirst);
      Stream.ofNullable(reason.start()).forEach(steps::addFirst);
      known = reason.earlier();
    }
    return steps.stream().distinct().toList();
  }

  private static TraceStep describe(FlowVertex.Located by) {
    Step step = by.step();
    FieldRef field =
        step instanceof Step.Load load
            ? load.field()
            : step instanceof Step.Store store
                ? store.field()
                : step instanceof Step.LoadStatic load
                    ? load.field()
                    : step instanceof Step.StoreStatic store ? store.field() : null;
    String through =
        step instanceof Step.Call call
            ? "a call of " + call.method().shortName()
            : field == null
                ? "the result"
                : field.isElement()
                    ? "an array"
                    : Lambda.hostOf(field.owner()) != null ? "a lambda" : "the field " + field;
    return new TraceStep(by.method(), step.at(), "it or its holder goes through " + through);
  }
}
