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
import dev.moat.ownership.ArgumentPassing;
import dev.moat.ownership.ResultOwner;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Summary;
import dev.moat.workspace.Analysis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
          body.presenter().conditionalCaptures(details.code(), captures).stream()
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
            ? null
            : new CallFacts.ConditionalTargets(
                Answers.ids(assumed.methods()), body.presenter().conditions(assumed.conditions())),
        arguments(),
        captures.stream()
            .filter(this::isHere)
            .map(one -> new Capture(body.position(at), one.type(), one.origin(), one.loop()))
            .toList(),
        conditional,
        call.method().resultType() == null ? null : result(sure));
  }

  /** Why the call may keep an argument. */
  List<Trace> explain(String argument) {
    int position =
        references()
            .filter(i -> name(i).equals(argument))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        call.method() + " has no reference parameter " + argument));
    List<Trace> traces = new ArrayList<>();
    for (ArgumentPassing.Keeper keeper : keepers(position)) {
      MethodRef target = keeper.target();
      Member member =
          target == null || keeper.held() ? null : analysis.engine().program().declaration(target);
      Trace.Step first = new Trace.Step(body.position(at), describe(keeper));
      if (member == null) {
        PackedSets.routes(keeper.routes())
            .forEach(route -> traces.add(new Trace(route, List.of(first))));
      } else {
        for (Trace inside :
            body.presenter().traces(analysis.explain(member, keeper.position(), keeper.routes()))) {
          traces.add(
              new Trace(
                  inside.route(),
                  Stream.concat(Stream.of(first), inside.steps().stream()).toList()));
        }
      }
    }
    return traces.stream()
        .distinct()
        .sorted(Comparator.comparing((Trace trace) -> trace.route().scope()).reversed())
        .toList();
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
    return body.details().code().instruction(at) instanceof MethodInsnNode
        ? analysis.engine().dispatcher().doubts().ofCall(call.method())
        : "which is linked at run time";
  }

  ResolvedCall resolve(Typing typing) {
    return ResolvedCall.of(analysis.engine(), body.details(), at, body.own() ? typing : null);
  }

  private String describe(ArgumentPassing.Keeper keeper) {
    MethodRef target = keeper.target();
    String passed =
        (keeper.held() ? "held by what is passed to " : "passed to ")
            + (target == null ? call.method() : target).shortName()
            + " as "
            + name(keeper.position());
    if (target != null) {
      return keeper.held() ? passed + ", which lets out what that holds" : passed;
    }
    return passed
        + ", "
        + (body.details().point(at) == null
            ? "at a statement that the local pass did not follow"
            : doubt());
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

  private List<ArgumentPassing.Keeper> keepers(int position) {
    return new ArgumentPassing(analysis.engine(), body.details()).keepers(at, call, position);
  }

  private Map<String, Scope> arguments() {
    Map<String, Scope> scopes = new LinkedHashMap<>();
    references()
        .forEach(
            position -> {
              int routes =
                  keepers(position).stream()
                      .mapToInt(ArgumentPassing.Keeper::routes)
                      .reduce(0, (a, b) -> a | b);
              scopes.put(name(position), PackedSets.scope(routes));
            });
    return Collections.unmodifiableMap(scopes);
  }

  CallFacts.Result result(ResolvedCall resolved) {
    MethodDetails details = body.details();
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
