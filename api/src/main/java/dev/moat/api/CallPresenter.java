package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.types.Typing;
import dev.moat.effects.EffectAnalysis;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ResolvedCall;
import dev.moat.local.state.AbstractValue;
import dev.moat.ownership.ResultOwner;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Summary;
import dev.moat.workspace.Analysis;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Gathers what the passes know of the call at an ordinal. */
record CallPresenter(Analysis analysis, BodyView body, int at, CallSite call) {
  CallFacts facts() {
    Engine engine = analysis.engine();
    ResolvedCall sure = resolve(Typing.SURE);
    ResolvedCall assumed = resolve(Typing.GIVEN_RECEIVERS);
    MethodDetails details = body.details();
    List<Capture> captures;
    List<ConditionalCapture> conditional = List.of();
    if (body.own()) {
      captures =
          body.presenter()
              .captures(
                  details.code(), engine.verdicts(details.code().method()), details.refinement());
      conditional =
          body
              .presenter()
              .conditionalCaptures(
                  details.code(), captures, analysis.conditionalAtCalls(details.code()))
              .stream()
              .filter(one -> isHere(one.capture()))
              .toList();
    } else {
      captures =
          details.isInterpreted()
              ? body.presenter()
                  .captures(
                      details.code(),
                      engine.verdicts(requireNonNull(details.body()), details.bottomUp()),
                      details.refinement())
              : List.of();
    }
    return new CallFacts(
        sure.targets().known() ? Optional.of(Answers.ids(sure.methods())) : Optional.empty(),
        assumed.conditions().isEmpty()
            ? Optional.empty()
            : Optional.of(
                new CallFacts.ConditionalTargets(
                    Answers.ids(assumed.methods()),
                    body.presenter().conditions(assumed.conditions()))),
        arguments(),
        captures.stream()
            .filter(this::isHere)
            .map(one -> new Capture(body.position(at), one.type(), one.origin(), one.loop()))
            .toList(),
        conditional,
        call.method().resultType() == null ? Optional.empty() : Optional.of(result(sure)));
  }

  /** Why the object of an argument is not confined to the frame. */
  List<Trace> explain(String argument) {
    int position =
        references()
            .filter(i -> name(i).equals(argument))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        call.method() + " has no reference parameter " + argument));
    return new ArgumentTracer(this, position).traces();
  }

  /** What the call may do, whichever target it runs. */
  EffectAnalysis.Outcome effects() {
    Targets targets = resolve(Typing.SURE).targets();
    MethodDetails details = body.details();
    if (!targets.known()) {
      return EffectAnalysis.Outcome.unknown(() -> List.of());
    }
    AbstractValue receiver =
        call.hasReceiver() ? details.value(at, new FrameSlot(true, call.depthOf(0))) : null;
    return analysis
        .effects()
        .ofCall(
            details.code(),
            at,
            targets.contexts(),
            call.hasReceiver() && (receiver == null || !receiver.isNeverNull()));
  }

  boolean maySynchronise() {
    return resolve(Typing.SURE).methods().stream()
        .anyMatch(target -> analysis.member(target).isSynchronized());
  }

  String doubt() {
    Code code = body.details().code();
    if (code.instruction(at) instanceof MethodInsnNode) {
      return analysis.engine().dispatcher().doubts().ofCall(call.method());
    }
    Site site = code.site(at);
    return site != null && site.kind() == Site.Kind.CONCAT
        ? "which may call toString on an operand"
        : "which is linked at run time";
  }

  ResolvedCall resolve(Typing typing) {
    return ResolvedCall.of(analysis.engine(), body.details(), at, body.own() ? typing : null);
  }

  private boolean isHere(Capture capture) {
    return capture.position().offset() == body.details().code().offset(at);
  }

  private IntStream references() {
    return IntStream.range(0, call.parameters().length).filter(call::isReference);
  }

  String name(int position) {
    return Member.parameterName(call.hasReceiver(), position);
  }

  private Map<String, Scope> arguments() {
    Map<String, Scope> scopes = new LinkedHashMap<>();
    references()
        .forEach(
            position -> scopes.put(name(position), new ArgumentTracer(this, position).scope()));
    return Collections.unmodifiableMap(scopes);
  }

  CallFacts.Result result(ResolvedCall resolved) {
    MethodDetails details = body.details();
    if (ResolvedCall.onlyMakesObject(details, at)) {
      return madeObject();
    }
    if ((body.own() || details.isInterpreted())
        && details.bottomUp().stayingResults().contains(at)) {
      return new CallFacts.Result(CallFacts.Result.Kind.FRESH, List.of(), true);
    }
    boolean any = !resolved.targets().known();
    boolean fresh = false;
    SortedSet<Integer> arguments = new TreeSet<>();
    for (MethodContext target : resolved.targets().contexts()) {
      ResultOwner owner = ownerOfResult(target.method());
      any |= owner.kind().compareTo(ResultOwner.Kind.ALIAS) > 0;
      fresh |= owner.kind() == ResultOwner.Kind.FRESH || !returnsOnlyParameters(target);
      arguments.addAll(owner.parameters());
    }
    if (any) {
      return new CallFacts.Result(CallFacts.Result.Kind.ANY, List.of(), false);
    }
    CallFacts.Result.Kind kind =
        arguments.isEmpty()
            ? CallFacts.Result.Kind.FRESH
            : fresh ? CallFacts.Result.Kind.FRESH_OR_ARGUMENT : CallFacts.Result.Kind.ARGUMENT;
    return new CallFacts.Result(kind, arguments.stream().map(this::name).toList(), false);
  }

  /** A lambda that captures nothing is shared, and {@code s + ""} need not be a new string. */
  private CallFacts.Result madeObject() {
    Code code = body.details().code();
    boolean fresh =
        code.lambda(at) != null
            ? code.site(at) != null
            : Site.addsText((InvokeDynamicInsnNode) code.instruction(at));
    return new CallFacts.Result(
        fresh ? CallFacts.Result.Kind.FRESH : CallFacts.Result.Kind.ANY,
        List.of(),
        fresh && body.details().refinement().site(at).routes() == 0);
  }

  ResultOwner ownerOfResult(MethodRef target) {
    return requireNonNull(
        ResultOwner.of(analysis.member(target), analysis.engine().bottomUp(target)));
  }

  private boolean returnsOnlyParameters(MethodContext target) {
    Summary summary = analysis.engine().facts().ask(new SummaryOf(target));
    long parameters = 0;
    for (int i = 0; i < summary.nodes().size(); i++) {
      parameters |=
          summary.nodes().get(i).kind() == Summary.Kind.PARAMETER
              ? 1L << (Summary.FIRST_NODE + i)
              : 0;
    }
    return summary.unknown() == null && (summary.returned() & ~parameters) == 0;
  }
}
