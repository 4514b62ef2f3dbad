package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Subtypes;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.extract.Judge;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.ipo.trace.Tracer;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Route;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.model.Models;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The escape analysis of one program. It is thread-safe, and solves only what it is asked for. */
public final class Engine {
  private final Program program;
  private final Subtypes subtypes;
  private final Flows flows;
  private final CallGraph callGraph;
  private final BottomUp summaries;
  private final Statistics statistics = new Statistics();
  private final Map<MethodRef, Verdicts> verdicts = new ConcurrentHashMap<>();

  public Engine(Program program, boolean closedWorld, Models models) {
    Hierarchy hierarchy = new Hierarchy(program);
    this.program = program;
    this.subtypes = new Subtypes(program, closedWorld);
    this.flows = new Flows(hierarchy, models);
    Dispatcher dispatcher = new Dispatcher(hierarchy, subtypes, flows);
    this.callGraph = new CallGraph(hierarchy, dispatcher, flows);
    this.summaries = new BottomUp(hierarchy, dispatcher, callGraph, statistics);
  }

  public Program program() {
    return program;
  }

  public Statistics statistics() {
    return statistics;
  }

  /** Why a world that was said to be closed is treated as open, if it is. */
  public Optional<String> reasonToReopen() {
    return subtypes.reasonToReopen();
  }

  public Findings findings(MethodRef method) {
    return verdicts(method).findings();
  }

  public Verdicts verdicts(MethodRef method) {
    Verdicts known = verdicts.get(method);
    if (known == null) {
      known = judge(method);
      verdicts.put(method, known);
    }
    return known;
  }

  /**
   * Explains the escapes of one method. It solves again, so that no summary has to carry reasons.
   */
  public Tracer tracer(MethodRef method) {
    return new Tracer(method, ownBody(method), callGraph, summaries::facts);
  }

  private Verdicts judge(MethodRef method) {
    LinkedBody body = ownBody(method);
    if (body == null) {
      return new Verdicts(Findings.unknown(Route.UNKNOWN_CALL), List.of(), null);
    }
    Flow.Failure failure = body.flow().failure();
    if (failure != null) {
      return new Verdicts(
          Findings.unknown(failure.route()),
          List.of(),
          body.member().isNative() ? null : failure.message());
    }
    Findings findings = close(body);
    List<Verdicts.Capture> captures = new ArrayList<>();
    for (Findings.Call call : findings.calls()) {
      CaptureAudit.confirm(call, summaries).forEach(made -> captures.add(locate(call.at(), made)));
    }
    return new Verdicts(findings, List.copyOf(captures), null);
  }

  private Findings close(LinkedBody body) {
    statistics.analysed(body.unit().method());
    try {
      return new Judge(Solver.solve(body, summaries.facts(Tier.CLOSED), Tier.CLOSED, false, null))
          .findings();
    } catch (OverBudget e) {
      return Findings.unknown(Route.LIMIT);
    }
  }

  private @Nullable LinkedBody ownBody(MethodRef method) {
    Member member = program.declaration(method);
    return member == null ? null : callGraph.link(Unit.of(method), member, flows.own(member));
  }

  /**
   * An object that a spun class makes, as for {@code Box::new}, belongs to the method reference.
   */
  private Verdicts.Capture locate(int at, Findings.Made made) {
    MethodRef maker = made.origin().method();
    Lambda spun = program.lambda(maker.owner());
    Lambda closure = program.lambda(made.type());
    String type = closure == null ? made.type() : closure.interfaces().get(0);
    return spun != null
        ? new Verdicts.Capture(at, type, spun.creator(), spun.ordinal())
        : new Verdicts.Capture(at, type, maker, made.origin().ordinalIn(flows.code(maker)));
  }
}
