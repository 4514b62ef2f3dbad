package dev.moat.api;

import dev.moat.callgraph.types.Typing;
import dev.moat.effects.EffectAnalysis;
import dev.moat.ipo.CaptureObstacles;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.facts.ResolvedCall;
import dev.moat.ownership.ResultOwner;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The traces of what is not proven of one call. Each starts at the call, and is empty if it is. */
record CallObstacles(CallPresenter call) {
  List<Trace.Step> of(CallFacts.Claim claim) {
    return switch (claim) {
      case KNOWN_TARGETS -> resolved().targets().known() ? List.of() : into(List.of());
      case FRESH_RESULT -> ofFreshness();
      case STAYING_RESULT -> ofStaying();
      case ALL_CAPTURED -> missedCaptures();
      case ALWAYS_RETURNS -> {
        EffectAnalysis.Outcome effects = call.effects();
        yield effects.alwaysReturns() ? List.of() : into(effects.noReturn().get());
      }
    };
  }

  List<Trace.Step> ofPurity() {
    EffectAnalysis.Outcome effects = call.effects();
    return effects.grade() == EffectAnalysis.Grade.PURE ? List.of() : into(effects.cause().get());
  }

  private List<Trace.Step> ofFreshness() {
    ResolvedCall resolved = resolved();
    if (!returnsReference() || call.result(resolved).kind() == CallFacts.Result.Kind.FRESH) {
      return List.of();
    }
    if (ResolvedCall.onlyMakesObject(call.body().details(), call.at())) {
      return List.of(here("may give a lambda or a string that exists already"));
    }
    return into(
        resolved.methods().stream()
            .filter(target -> call.ownerOfResult(target).kind() != ResultOwner.Kind.FRESH)
            .limit(1)
            .map(target -> new TraceStep(target, Step.NOWHERE, "may return " + resultOf(target)))
            .toList());
  }

  private String resultOf(MethodRef target) {
    ResultOwner owner = call.ownerOfResult(target);
    String names = owner.parameters().stream().map(call::name).collect(Collectors.joining(" or "));
    return switch (owner.kind()) {
      case FRESH, SHARED -> "an object that other code can reach, or that is not followed";
      case ALIAS -> names;
      case VIEW -> "an object that " + names + " leads to";
    };
  }

  private List<Trace.Step> ofStaying() {
    if (!returnsReference() || call.result(resolved()).stays()) {
      return List.of();
    }
    List<Trace.Step> notFresh = ofFreshness();
    List<Trace.Step> found = notFresh.isEmpty() ? missedCaptures() : notFresh;
    return found.isEmpty() ? List.of(here("its result may leave this frame")) : found;
  }

  private List<Trace.Step> missedCaptures() {
    if (!call.body().own()) {
      return List.of();
    }
    return CaptureObstacles.of(call.analysis().engine(), call.body().details().code().method())
        .stream()
        .filter(missed -> missed.at() == call.at())
        .map(missed -> here("makes " + Types.display(missed.type()) + ", but " + missed.reason()))
        .toList();
  }

  private boolean returnsReference() {
    return call.call().method().resultType() != null;
  }

  private ResolvedCall resolved() {
    return call.resolve(Typing.SURE);
  }

  /** The call, and then some steps under it. Without any, its targets are in doubt. */
  private List<Trace.Step> into(List<TraceStep> inside) {
    String text = "calls " + call.call().method().shortName();
    return Stream.concat(
            Stream.of(here(inside.isEmpty() ? text + ", " + call.doubt() : text)),
            inside.stream().map(this::present))
        .toList();
  }

  /**
   * The effects of a call place a step about the call itself in this body, and others in the
   * program.
   */
  private Trace.Step present(TraceStep step) {
    return step.method().equals(call.body().details().code().method()) && step.at() == call.at()
        ? here(step.text())
        : new Trace.Step(call.body().presenter().position(step.method(), step.at()), step.text());
  }

  private Trace.Step here(String text) {
    return new Trace.Step(call.body().position(call.at()), text);
  }
}
