package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.InlinedLines;
import dev.moat.callgraph.types.TypeCondition;
import dev.moat.ipo.MethodVerdicts;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.local.verdict.Refinement;
import dev.moat.ownership.ResultOwner;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.input.InputProblem;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.RouteTrace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/** Turns the verdicts, traces and ordinals of the analysis into the public records. */
final class Presenter {

  private final Analysis analysis;
  private final ConditionPresenter conditions;

  Presenter(Analysis analysis) {
    this.analysis = analysis;
    this.conditions = new ConditionPresenter(analysis, this);
  }

  List<SiteVerdict> sites(Code code, Refinement refinement) {
    return code.sites().stream()
        .map(
            site ->
                site(
                    position(code, site.ordinal()),
                    site.kind(),
                    Types.display(site.type()),
                    refinement.site(site.ordinal()),
                    site.ordinal()))
        .toList();
  }

  /**
   * A verdict, with what conditions and entry points add to it.
   *
   * @param original the ordinal of the site in the program's own code; -1 if it is no one site of
   *     that code, or the client has edited the code around it
   */
  SiteVerdict site(
      Position position, Site.Kind kind, String type, Refinement.Verdict verdict, int original) {
    Set<Route> routes = PackedSets.routes(verdict.routes());
    ConditionalVerdicts assumed =
        original < 0 || routes.isEmpty()
            ? null
            : analysis.conditional(analysis.code(position.method().ref()));
    return new SiteVerdict(
        position,
        SiteVerdict.Kind.valueOf(kind.name()),
        type,
        routes,
        State.of(verdict.routes(), verdict.passedToCall()),
        Loop.valueOf(verdict.loop().name()),
        PackedSets.effects(verdict.effects()),
        Strategy.valueOf(verdict.placement().name()),
        assumed == null ? null : conditions.narrower(Scope.of(routes), original, assumed),
        analysis.isReached());
  }

  List<ConditionalCapture> conditionalCaptures(
      Code code, List<Capture> sure, @Nullable ConditionalVerdicts assumed) {
    return assumed == null ? List.of() : conditions.captures(code, sure, assumed);
  }

  List<Condition> conditions(List<TypeCondition> assumed) {
    return conditions.present(assumed);
  }

  MethodReport report(Member member, Code code, MethodVerdicts verdicts, Refinement refinement) {
    List<Capture> captures = captures(code, verdicts, refinement);
    return new MethodReport(
        summary(member, verdicts.bottomUp()),
        sites(code, refinement),
        captures,
        conditionalCaptures(code, captures, analysis.conditional(code)),
        verdicts.bottomUp().stayingResults().stream()
            .filter(at -> code.instruction(at) instanceof MethodInsnNode)
            .map(at -> position(code, at))
            .toList());
  }

  List<Capture> captures(Code code, MethodVerdicts verdicts, Refinement refinement) {
    return verdicts.captures().isEmpty()
        ? List.of()
        : verdicts.captures().stream()
            .map(
                capture ->
                    new Capture(
                        position(code, capture.at()),
                        Types.display(capture.type()),
                        position(capture.allocator(), capture.ordinal()),
                        Loop.valueOf(refinement.loopOf(capture).name())))
            .distinct()
            .sorted(
                Comparator.comparingInt((Capture capture) -> capture.position().offset())
                    .thenComparing(Capture::type)
                    .thenComparing(capture -> capture.origin().method())
                    .thenComparingInt(capture -> capture.origin().offset()))
            .toList();
  }

  static FunctionEscapeSummary summary(Member member, BottomUpVerdicts bottomUp) {
    List<ParameterEscape> params = new ArrayList<>();
    SortedSet<String> aliases = new TreeSet<>();
    SortedSet<String> contained = new TreeSet<>();
    for (BottomUpVerdicts.Parameter parameter : bottomUp.parametersOf(member)) {
      String name = member.parameterName(parameter.position());
      params.add(
          new ParameterEscape(
              name,
              PackedSets.routes(parameter.routes()),
              PackedSets.scope(parameter.contentRoutes()),
              parameter.storedIn(),
              State.of(parameter.routes(), parameter.passedToCall()),
              PackedSets.effects(parameter.effects()),
              PackedSets.effects(parameter.contentEffects())));
      if (parameter.returned()) {
        aliases.add(name);
      }
      if (parameter.inResult()) {
        contained.add(name);
      }
    }
    ResultOwner result = ResultOwner.of(member, bottomUp);
    return new FunctionEscapeSummary(
        MethodId.of(member.ref()),
        List.copyOf(params),
        List.copyOf(aliases),
        List.copyOf(contained),
        result == null
            ? null
            : new ResultOwnership(
                ResultOwnership.Kind.valueOf(result.kind().name()),
                result.parameters().stream().map(member::parameterName).toList()));
  }

  /** The position of a reference parameter, counting the receiver. */
  static int position(Member member, String parameter) {
    @Nullable String[] types = member.parameterTypes();
    return IntStream.range(0, types.length)
        .filter(i -> types[i] != null && member.parameterName(i).equals(parameter))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    member.ref() + " has no reference parameter " + parameter));
  }

  List<Trace> traces(List<RouteTrace> traces) {
    return traces.stream().map(trace -> trace(trace.route(), trace.steps())).toList();
  }

  Trace trace(EscapeRoute route, List<TraceStep> steps) {
    return new Trace(Route.valueOf(route.name()), steps(steps));
  }

  List<Trace.Step> steps(List<TraceStep> steps) {
    return steps.stream()
        .map(step -> new Trace.Step(position(step.method(), step.at()), step.text()))
        .toList();
  }

  /** The code of a spun class has no place of its own, so it is shown at its lambda. */
  Position position(MethodRef method, int ordinal) {
    Lambda lambda = analysis.program().lambda(method.owner());
    if (lambda != null) {
      return position(lambda.creator(), lambda.ordinal());
    }
    ClassFile file = analysis.classOf(method.owner());
    if (file == null || file.method(method) == null) {
      return new Position(MethodId.of(method), -1, null, null);
    }
    return position(file.code(method), ordinal);
  }

  Position position(Code code, int ordinal) {
    MethodId id = MethodId.of(code.method());
    ClassFile file = requireNonNull(analysis.classOf(code.method().owner()));
    if (ordinal < 0 || ordinal >= code.size()) {
      return new Position(id, -1, file.sourceFile(), null);
    }
    int line = code.line(ordinal);
    InlinedLines.SourceLine source = file.sourceLine(line);
    return new Position(
        id, code.offset(ordinal), source.file(), line == Code.NO_LINE ? null : source.number());
  }

  static List<Problem> problems(Set<InputProblem> problems) {
    return problems.stream()
        .map(problem -> new Problem(problem.input(), problem.entry(), problem.message()))
        .sorted(
            Comparator.comparing(Problem::input)
                .thenComparing(Problem::entry)
                .thenComparing(Problem::message))
        .toList();
  }
}
