package dev.moat.ipo.trace;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a shared object entered a solved graph. One node stands for all such objects, so the
 * search goes forward from each step that may bring one. A static field is tried before a call,
 * which may only have passed its value on.
 */
final class SharedSources {
  private final Solver solver;
  private final EscapeRoute route;
  private final Predicate<PointsToSet> goal;
  private final Set<PointsToSet> searched = new HashSet<>();

  SharedSources(Solver solver, EscapeRoute route, Predicate<PointsToSet> goal) {
    this.solver = solver;
    this.route = route;
    this.goal = goal;
  }

  /** The goal of being the holder into which a value is stored. */
  static Predicate<PointsToSet> holderOf(PointsToSet stored) {
    return holder ->
        holder.constraints().stream()
            .anyMatch(
                rule -> rule instanceof Constraint.Store store && store.value().equals(stored));
  }

  /**
   * Words that follow "it comes from"; null if no source is found.
   *
   * @param ofResult the same for the result of a callee
   */
  @Nullable String find(Function<MethodContext, @Nullable String> ofResult) {
    List<Step> steps = solver.body().flow().steps();
    for (Step step : steps) {
      if (step instanceof Step.LoadStatic load && reaches(load.target())) {
        return "the static field " + load.field();
      }
    }
    for (int i = 0; i < steps.size(); i++) {
      if (steps.get(i) instanceof Step.Shared shared && reaches(shared.target())) {
        return "a constant or an exception of the JVM";
      }
      if (steps.get(i) instanceof Step.Call call && reaches(call.result())) {
        return "the result of " + describe(call, solver.body().links().get(i), ofResult);
      }
    }
    for (Node holder : solver.graph().nodes()) {
      for (FieldCell cell : holder.cells()) {
        if (holder.escapes() && cell.readers().stream().anyMatch(load -> reaches(load.to()))) {
          return "a field of " + TraceWording.describe(holder, solver) + ", which has escaped";
        }
      }
    }
    return null;
  }

  private String describe(
      Step.Call call, Link link, Function<MethodContext, @Nullable String> ofResult) {
    String name = call.method().shortName();
    String unfollowed = route == EscapeRoute.STATIC ? null : solver.unfollowed().under(call.at());
    if (unfollowed != null) {
      return unfollowed.startsWith(name + ",") ? unfollowed : name + ", which calls " + unfollowed;
    }
    String inside = link instanceof Link.Direct direct ? ofResult.apply(direct.target()) : null;
    return inside == null ? name : name + ", and so from " + inside;
  }

  private boolean reaches(int value) {
    return value != Step.NONE && reaches(requireNonNull(solver.values().get(value)));
  }

  private boolean reaches(PointsToSet source) {
    Deque<PointsToSet> pending = new ArrayDeque<>(List.of(source));
    while (!pending.isEmpty()) {
      PointsToSet value = pending.remove();
      if (searched.add(value) && holdsShared(value)) {
        if (goal.test(value)) {
          return true;
        }
        value.constraints().stream().flatMap(SharedSources::onward).forEach(pending::add);
      }
    }
    return false;
  }

  private boolean holdsShared(PointsToSet value) {
    for (Node node : value) {
      if (node.isShared() && (node.routes() & route.bit()) != 0) {
        return true;
      }
    }
    return false;
  }

  private static Stream<PointsToSet> onward(Constraint constraint) {
    if (constraint instanceof Constraint.Copy copy) {
      return Stream.of(copy.to());
    }
    if (constraint instanceof Constraint.Load load) {
      return Stream.of(load.to());
    }
    if (constraint instanceof Constraint.Filter filter) {
      return Stream.of(filter.matching(), filter.rest()).filter(Objects::nonNull);
    }
    return constraint instanceof Constraint.Dispatch dispatch
        ? dispatch.destinations().stream()
        : Stream.empty();
  }
}
