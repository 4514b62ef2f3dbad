package dev.moat.ipo.solve;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.ConnectionGraph;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.summaries.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the steps of a linked body into constraints of the graph. */
final class ConstraintBuilder {
  private final Solver solver;
  private final ConnectionGraph graph;

  ConstraintBuilder(Solver solver) {
    this.solver = solver;
    this.graph = solver.graph;
  }

  void read() {
    List<Step> steps = solver.body().flow().steps();
    for (int i = 0; i < steps.size(); i++) {
      read(steps.get(i), solver.body().links().get(i));
    }
  }

  private void read(Step step, Link link) {
    int at = step.at();
    if (step instanceof Step.Call call) {
      call(call, link);
    } else if (step instanceof Step.Load load) {
      load(load, link);
    } else if (step instanceof Step.Store store) {
      store(store, link);
    } else if (step instanceof Step.Allocate allocate) {
      allocate(allocate, link);
    } else if (step instanceof Step.Shared shared) {
      String exact = shared.exactType();
      graph.add(
          value(shared.target()),
          exact == null ? graph.global(EscapeRoute.STATIC) : graph.constant(exact));
    } else if (step instanceof Step.Merge merge) {
      for (int source : merge.sources()) {
        graph.copy(value(source), value(merge.target()), null);
      }
    } else if (step instanceof Step.Cast cast) {
      graph.constrain(
          value(cast.source()), new Constraint.Filter(cast.type(), value(cast.target()), null));
    } else if (step instanceof Step.LoadStatic load && link instanceof Link.Constant constant) {
      graph.add(value(load.target()), graph.constant(constant.exactClass()));
    } else if (step instanceof Step.LoadStatic load) {
      String type = requireNonNull(load.field().type());
      boolean empty = link instanceof Link.EmptyArray;
      graph.add(
          value(load.target()),
          empty ? graph.emptyArray(type) : graph.shared(EscapeRoute.STATIC, type));
    } else if (step instanceof Step.StoreStatic store) {
      escape(
          store.value(), EscapeRoute.STATIC, cause(Cause.Action.STORE_STATIC, store.field(), at));
    } else if (step instanceof Step.Return exit) {
      graph.copy(value(exit.value()), solver.returned(), cause(Cause.Action.RETURN, "", at));
    } else if (step instanceof Step.Throw exit) {
      solver.raise(
          value(exit.value()), solver.clauses(exit.handlers()), cause(Cause.Action.THROW, "", at));
    } else if (step instanceof Step.Effects effects) {
      graph.constrain(value(effects.value()), new Constraint.Effects(effects.effects()));
    } else if (step instanceof Step.Escape escape) {
      // A model that gives objects away stands for code that may do anything else as well.
      solver.callRecord(at).unknown = true;
      escape(escape.value(), escape.route(), cause(Cause.Action.ESCAPE, "", at));
    }
  }

  private void allocate(Step.Allocate allocate, Link link) {
    int at = allocate.at();
    Origin origin = Origin.of(solver.body().context().method(), allocate);
    PointsToSet target = requireNonNull(value(allocate.target()));
    solver.allocate(
        target, allocate.type(), at, true, at == Step.NOWHERE ? List.of() : List.of(origin));
    if (link instanceof Link.Escapes escapes) {
      escape(
          allocate.target(),
          escapes.route(),
          cause(Cause.Action.OUTCOME, "whose class has a finalizer", at));
    }
  }

  /** A field that cannot be resolved may be any field at all, so its holder escapes. */
  private void load(Step.Load load, Link link) {
    PointsToSet target = requireNonNull(value(load.target()));
    if (link instanceof Link.Field field) {
      graph.constrain(
          value(load.base()),
          new Constraint.Load(
              field.declared(), target, cause(Cause.Action.LOAD, field.declared(), load.at())));
    } else {
      unresolved(load.base(), load.field(), load.at());
      graph.add(target, graph.global(EscapeRoute.UNKNOWN_CALL));
    }
  }

  private void store(Step.Store store, Link link) {
    PointsToSet value = requireNonNull(value(store.value()));
    if (link instanceof Link.Field field) {
      graph.constrain(
          value(store.base()),
          new Constraint.Store(
              field.declared(), value, cause(Cause.Action.STORE, field.declared(), store.at())));
    } else {
      unresolved(store.base(), store.field(), store.at());
      unresolved(store.value(), store.field(), store.at());
    }
  }

  private void unresolved(int value, FieldRef field, int at) {
    escape(
        value,
        EscapeRoute.UNKNOWN_CALL,
        cause(
            Cause.Action.ESCAPE,
            "used with the missing field " + field + " (check --classpath)",
            at));
  }

  private void call(Step.Call call, Link link) {
    int at = call.at();
    PointsToSet result = value(call.result());
    if (link instanceof Link.Direct direct && !solver.applies(call, direct)) {
      solver.callRecord(at).skipped.add(direct.target());
      graph.add(result, graph.shared(EscapeRoute.STATIC, call.method().resultType()));
      return;
    }
    @Nullable PointsToSet[] arguments = new PointsToSet[call.arguments().length];
    Cause passed = cause(Cause.Action.PASS, call.method(), at);
    for (int i = 0; i < arguments.length; i++) {
      if (call.arguments()[i] != Step.NONE) {
        arguments[i] = new PointsToSet();
        graph.copy(value(call.arguments()[i]), arguments[i], passed);
      }
    }
    List<CatchClause> clauses = solver.clauses(call.handlers());
    if (link instanceof Link.Direct direct) {
      MethodContext target = direct.target();
      solver.callRecord(at).callees.add(target);
      Origin origin =
          new Origin(
              solver.body().context().method(), call.method().name(), true, call.occurrence());
      List<Origin> origins = at == Step.NOWHERE ? List.of() : List.of(origin);
      new SummaryApplication(
              solver, target, solver.facts.callee(target), at, false, origins, arguments)
          .deliver(result, clauses);
    } else if (link instanceof Link.Escapes escapes) {
      solver.callRecord(at).unknown = true;
      Constraint escape = solver.unfollowed().unlinked(call, escapes.route());
      for (PointsToSet argument : arguments) {
        graph.constrain(argument, escape);
      }
      graph.add(result, graph.shared(escapes.route(), call.method().resultType()));
    } else {
      solver.calls.add(
          new VirtualCall(
              call.method(), arguments, result, clauses, ((Link.Virtual) link).calls(), at));
    }
  }

  private void escape(int value, EscapeRoute route, @Nullable Cause cause) {
    graph.constrain(value(value), new Constraint.Escape(route.bit(), cause));
  }

  private @Nullable PointsToSet value(int value) {
    return solver.value(value);
  }

  private @Nullable Cause cause(Cause.Action action, Object subject, int at) {
    return solver.cause(action, subject, at, null);
  }
}
