package dev.moat.api;

import dev.moat.local.code.CallSite;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.MonitorGroup;
import dev.moat.program.classfile.Site;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.SiteTracer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tells whether the monitors of a body can go. */
record MonitorPresenter(Analysis analysis, BodyView body) {
  /** Empty unless the instruction uses a monitor, or may call a synchronized method. */
  <S> Optional<MonitorFacts<S>> at(int at, Function<List<Integer>, List<S>> statements) {
    MethodDetails details = body.details();
    MonitorGroup group;
    if (MonitorGroup.usesMonitor(details.code().instruction(at))) {
      group = MonitorGroup.of(details, at);
    } else {
      CallPresenter call = callAt(at);
      if (call == null || !call.maySynchronise()) {
        return Optional.empty();
      }
      if (!call.call().hasReceiver()) {
        return Optional.of(
            new MonitorFacts<>(
                statements.apply(List.of(at)),
                List.of(new Trace.Step(body.position(at), "locks a class"))));
      }
      group = MonitorGroup.ofOperand(details, at, call.call().depthOf(0));
    }
    MonitorGroup.Obstacle obstacle =
        group.obstacle(
            other -> {
              CallPresenter call = callAt(other);
              return call == null || !call.effects().isKnown();
            });
    return Optional.of(
        new MonitorFacts<>(
            statements.apply(group.instructions()),
            obstacle == null ? List.of() : steps(obstacle)));
  }

  private @Nullable CallPresenter callAt(int at) {
    CallSite call = CallSite.of(body.details().code().instruction(at));
    return call == null ? null : new CallPresenter(analysis, body, at, call);
  }

  private List<Trace.Step> steps(MonitorGroup.Obstacle obstacle) {
    List<Trace.Step> steps =
        new ArrayList<>(List.of(new Trace.Step(body.position(obstacle.at()), obstacle.text())));
    Site site = obstacle.site() < 0 ? null : body.details().code().site(obstacle.site());
    if (site != null) {
      SiteTracer.traces(analysis.engine(), body.details(), site).stream()
          .findFirst()
          .ifPresent(trace -> steps.addAll(body.trace(trace).steps()));
    }
    return List.copyOf(steps);
  }
}
