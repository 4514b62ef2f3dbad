package dev.moat.api;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.BoundaryAudit;
import dev.moat.ipo.CallTargets;
import dev.moat.ipo.CaptureObstacles;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.CheckedBody;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.lower.JimpleText;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.Drawing;
import dev.moat.workspace.MarkedLine;
import dev.moat.workspace.Naming;
import dev.moat.workspace.RefinedBody;
import dev.moat.workspace.SiteTracer;
import dev.moat.workspace.StatementVerdicts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts each question of {@link Moat} to the analysis, and gives the answer as public records. */
record Answers(Analysis analysis, Presenter presenter) {
  Answers(Analysis analysis) {
    this(analysis, new Presenter(analysis));
  }

  static List<MethodId> ids(List<MethodRef> methods) {
    return methods.stream().map(MethodId::of).toList();
  }

  private Member member(MethodId method) {
    return analysis.member(method.ref());
  }

  private Code code(MethodId method) {
    return analysis.code(member(method).ref());
  }

  MethodReport analyze(Member member) {
    Code code = analysis.code(member.ref());
    return presenter.report(
        member,
        code,
        analysis.engine().verdicts(member.ref()),
        analysis.refiner().refinement(code));
  }

  List<SiteVerdict> sites(MethodId method) {
    Code code = code(method);
    return presenter.sites(code, analysis.refiner().refinement(code));
  }

  List<String> receivers(MethodId caller, int offset) {
    int at = code(caller).ordinalAt(offset);
    LinkedBody body = analysis.engine().ownBody(caller.ref());
    for (Step step : body == null ? List.<Step>of() : body.flow().steps()) {
      if (step instanceof Step.Call call && call.at() == at) {
        return new CallTargets(analysis.engine())
            .receivers(caller.ref(), call, Typing.GIVEN_RECEIVERS).classes().stream()
                .map(name -> name.replace('/', '.'))
                .toList();
      }
    }
    return List.of();
  }

  /** The declaration that an instruction means by a name, or else that name. */
  MethodId resolve(MethodId named) {
    ClassFile owner = analysis.classOf(named.ref().owner());
    Member found =
        owner != null && owner.method(named.ref()) != null
            ? null
            : analysis.program().hierarchy().resolveCalled(named.ref());
    return found == null ? named : MethodId.of(found.ref());
  }

  FunctionEscapeSummary summary(MethodId method) {
    return Presenter.summary(member(method), analysis.engine().bottomUp(method.ref()));
  }

  SiteVerdict verdict(MethodId method, StatementVerdicts.Match match) {
    Position position =
        match.code() == null
            ? new Position(method, -1, null, null)
            : presenter.position(match.code(), match.ordinal());
    return presenter.site(
        position,
        match.made().kind(),
        match.made().type(),
        match.verdict(),
        match.edited() ? -1 : match.ordinal());
  }

  MethodFacts<Integer, Slot> refine(MethodId method) {
    Code code = code(method);
    MethodDetails details = analysis.refiner().details(code);
    return new MethodFacts<>(
        analysis,
        new RefinedBody<>(
            member(method),
            new CheckedBody(details, null),
            new Naming.Bytecode<>(
                code, slot -> new FrameSlot(slot.onStack(), slot.index()), Slot::local),
            details,
            at -> at));
  }

  List<ListedStatement> listing(MethodId method) {
    MethodDetails details = analysis.refiner().details(code(method));
    return MarkedLine.of(member(method), details).stream()
        .map(marked -> listed(details.code(), marked.line(), marked.mark()))
        .toList();
  }

  private ListedStatement listed(Code code, JimpleText.Line line, MarkedLine.@Nullable Mark mark) {
    return new ListedStatement(
        presenter.position(code, line.ordinal()),
        line.label(),
        line.text(),
        mark == null ? null : State.of(mark.routes(), mark.lent()),
        mark == null ? null : PackedSets.scope(mark.routes()));
  }

  /**
   * There is no audit if the boundary's class is not trusted, and then every site may outlive it.
   */
  RequestScope requestScope(MethodId boundary) {
    BoundaryAudit audit = analysis.engine().boundary(member(boundary).ref());
    List<RequestScope.Site> sites = new ArrayList<>();
    for (MethodRef method : audit == null ? Set.of(boundary.ref()) : audit.methods()) {
      ClassFile file = analysis.program().reported().get(method.owner());
      if (file == null || file.method(method) == null) {
        continue;
      }
      for (SiteVerdict site : sites(MethodId.of(method))) {
        boolean lost =
            audit == null
                || audit.loses(method, file.code(method).ordinalAt(site.position().offset()));
        sites.add(
            new RequestScope.Site(
                site, outcome(site, lost, audit == null || audit.runsUnknownCode())));
      }
    }
    return new RequestScope(boundary, List.copyOf(sites));
  }

  private static RequestScope.Outcome outcome(SiteVerdict site, boolean lost, boolean unknownCode) {
    if (site.scope() == Scope.FRAME || !(lost || unknownCode)) {
      return RequestScope.Outcome.STAYS;
    }
    return lost ? RequestScope.Outcome.OUTLIVES : RequestScope.Outcome.STAYS_IN_KNOWN_CODE;
  }

  List<Trace> explain(Position site) {
    return presenter.traces(analysis.explain(site.method().ref(), site.offset()));
  }

  List<Trace> explain(MethodId method, String parameter) {
    int routes = PackedSets.packRoutes(summary(method).param(parameter).routes());
    Member member = member(method);
    return presenter.traces(
        analysis.explain(member, Presenter.position(member, parameter), routes));
  }

  List<MissedCapture> missedCaptures(MethodId method) {
    Code code = code(method);
    return CaptureObstacles.of(analysis.engine(), code.method()).stream()
        .map(
            found ->
                new MissedCapture(
                    presenter.position(code, found.at()),
                    Types.display(found.type()),
                    found.reason()))
        .toList();
  }

  /** The sites must be of one method. */
  List<EscapeGraph> graphs(List<SiteVerdict> sites) {
    SiteTracer tracer = analysis.siteTracer(sites.get(0).position().method().ref());
    return sites.stream().map(site -> graph(tracer, site)).toList();
  }

  private EscapeGraph graph(SiteTracer tracer, SiteVerdict site) {
    String name = site.type().substring(site.type().lastIndexOf('.') + 1);
    Drawing drawing = tracer.graph(site.position().offset(), name);
    if (drawing == null) {
      EscapeGraph.Node alone = new EscapeGraph.Node(EscapeGraph.Kind.OBJECT, name, site.position());
      return new EscapeGraph(List.of(alone), List.of(), List.of(), false);
    }
    return new EscapeGraph(
        drawing.nodes().stream().map(this::node).toList(),
        drawing.edges().stream().map(Answers::edge).toList(),
        presenter.traces(drawing.traces()),
        drawing.isTruncated());
  }

  private EscapeGraph.Node node(Drawing.Vertex node) {
    return new EscapeGraph.Node(
        EscapeGraph.Kind.valueOf(node.kind().name()),
        node.kind() == Drawing.Kind.EXIT ? Route.valueOf(node.label()).label() : node.label(),
        presenter.position(node.method(), node.at()));
  }

  private static EscapeGraph.Edge edge(Drawing.Edge edge) {
    return new EscapeGraph.Edge(
        edge.from(), edge.to(), edge.label(), PackedSets.routes(edge.routes()));
  }

  List<SharedObject> shared(MethodId method, Predicate<String> classes) {
    Tracer tracer = new Tracers(analysis.engine()).of(member(method).ref());
    return tracer.shared(type -> classes.test(Types.display(type))).stream()
        .map(
            shared ->
                new SharedObject(
                    Types.display(shared.type()), presenter.trace(shared.route(), shared.steps())))
        .distinct()
        .toList();
  }

  List<Reopening> reopened() {
    return analysis.caveats().reopened().stream()
        .map(
            cause ->
                new Reopening(
                    cause.getKey(),
                    cause.getValue().text(),
                    Reopening.Extent.valueOf(cause.getValue().extent().name())))
        .toList();
  }
}
