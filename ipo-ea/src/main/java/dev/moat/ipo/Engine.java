package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.reuse.CodeFacts;
import dev.moat.ipo.reuse.Pass;
import dev.moat.ipo.reuse.Reuse;
import dev.moat.ipo.solve.Tier;
import dev.moat.ipo.trace.Tracer;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.BodyHash;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Route;
import dev.moat.program.lower.Lowering;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.model.Models;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The escape analysis of one program. It solves only what it is asked for, and is thread-safe
 * except for {@link #replace}.
 */
public final class Engine {
  private final Program program;
  private final UnseenCode unseen;
  private final Flows flows;
  private final Dispatcher dispatcher;
  private final CallGraph callGraph;
  private final Reuse reuse;
  private final BottomUp summaries;
  private final Map<MethodRef, Reuse.Closed> closed = new ConcurrentHashMap<>();
  private final Map<MethodRef, Audited> verdicts = new ConcurrentHashMap<>();

  /**
   * What a new version of a class has changed.
   *
   * @param edited the methods whose code differs
   * @param staleClasses those whose verdicts or positions may differ
   */
  public record Change(Set<MethodRef> edited, Set<String> staleClasses) {}

  /** Verdicts, and the units whose ledgers or links were read for their captures. */
  private record Audited(Verdicts verdicts, List<Unit> consulted) {}

  /**
   * Prepares to analyse a program.
   *
   * @throws ModelException if a model does not fit it
   */
  public Engine(Program program, UnseenCode.Premise premise, Models models, Reuse reuse) {
    Hierarchy hierarchy = new Hierarchy(program);
    models.check(hierarchy);
    this.program = program;
    this.reuse = reuse;
    this.unseen = new UnseenCode(program, premise);
    this.flows = new Flows(hierarchy, models, reuse);
    this.dispatcher = new Dispatcher(hierarchy, unseen, flows);
    this.callGraph = new CallGraph(hierarchy, dispatcher, flows);
    this.summaries = new BottomUp(hierarchy, dispatcher, callGraph, flows, reuse);
  }

  public Program program() {
    return program;
  }

  public Dispatcher dispatcher() {
    return dispatcher;
  }

  public UnseenCode unseen() {
    return unseen;
  }

  /** The verdicts of a method without its captures, which take more work. */
  public Findings findings(MethodRef method) {
    return closed(method).findings();
  }

  /** The same for a body that {@link #linkClient} made. */
  public Findings findings(LinkedBody body) {
    return close(body).findings();
  }

  /** Links code that is no part of the program. */
  public LinkedBody linkClient(Member member, Code code) {
    return callGraph.link(Unit.of(member.ref()), member, Lowering.lower(code));
  }

  /** What a later pass may know, where its result is not cached. */
  public CodeFacts facts() {
    return summaries.facts(Tier.CLOSED);
  }

  /**
   * Runs a later pass over a body, unless the cache has its result.
   *
   * @param code what the body was lowered from
   */
  public <T> Pass.Result<T> run(LinkedBody body, Code code, Pass<T> pass) {
    return reuse.pass(
        body,
        own ->
            flows.isCode(own)
                ? flows.hash(own)
                : new Encoder().digest(flows.hash(own)).digest(BodyHash.of(code)).toDigest(),
        summaries.facts(Tier.CLOSED),
        pass);
  }

  /** What runs under a method and outlives it; null if its class is not trusted. */
  public @Nullable BoundaryAudit boundary(MethodRef method) {
    LinkedBody body = ownBody(method);
    return body == null ? null : new BoundaryAudit(body, callGraph, summaries, flows);
  }

  public Verdicts verdicts(MethodRef method) {
    return audited(method).verdicts();
  }

  /**
   * Explains the escapes of one method. It solves again, so that no summary has to carry reasons.
   */
  public Tracer tracer(MethodRef method) {
    return new Tracer(method, ownBody(method), callGraph, summaries::facts);
  }

  /** The same for a body that is at hand, which may be a client's. */
  public Tracer tracer(LinkedBody body) {
    return new Tracer(body.unit().method(), body, callGraph, summaries::facts);
  }

  /** What the verdicts of some methods are built on. */
  public Dependencies dependencies(List<MethodRef> methods) {
    Dependencies dependencies = new Dependencies(callGraph, summaries);
    for (MethodRef method : methods) {
      LinkedBody body = ownBody(method);
      if (body != null) {
        dependencies.add(body, closed(method).settled());
        audited(method).consulted().forEach(unit -> dependencies.note(method, unit.method()));
      }
    }
    return dependencies;
  }

  /**
   * Puts a new version of a class in place, if that leaves every summary as it was.
   *
   * @return null if more has changed, in which case this engine and its program must not be used
   *     again
   */
  public @Nullable Change replace(ClassFile file) {
    ClassFile old = program.replaceCode(file);
    if (old == null) {
      return null;
    }
    Set<MethodRef> changed = new HashSet<>();
    for (Member member : file.methods()) {
      if (!BodyHash.of(old.code(member.ref())).equals(BodyHash.of(file.code(member.ref())))) {
        changed.add(member.ref());
      }
    }
    changed.forEach(flows::forget);
    closed.keySet().removeAll(changed);
    Revision revision = new Revision(callGraph, summaries, changed);
    if (!dispatcher.specialisesAsBefore(file.name()) || !revision.keepsSummaries()) {
      return null;
    }
    Set<String> stale = new HashSet<>(Set.of(file.name()));
    verdicts.forEach(
        (method, audited) -> {
          if (method.owner().equals(file.name())
              || isStale(audited, file.name(), changed, revision.newLedgers())) {
            verdicts.remove(method);
            stale.add(method.owner());
          }
        });
    return new Change(changed, stale);
  }

  private static boolean isStale(
      Audited audited, String editedClass, Set<MethodRef> edited, Set<Unit> newLedgers) {
    for (Verdicts.Capture capture : audited.verdicts().captures()) {
      if (capture.maker().owner().equals(editedClass)) {
        return true;
      }
    }
    return audited.consulted().stream()
        .anyMatch(unit -> newLedgers.contains(unit) || edited.contains(unit.method()));
  }

  private Reuse.Closed closed(MethodRef method) {
    Reuse.Closed known = closed.get(method);
    if (known == null) {
      known = close(ownBody(method));
      closed.put(method, known);
    }
    return known;
  }

  private Reuse.Closed close(@Nullable LinkedBody body) {
    Flow.Failure failure = body == null ? null : body.flow().failure();
    if (body == null || failure != null) {
      return new Reuse.Closed(
          Findings.unknown(failure == null ? Route.UNKNOWN_CALL : failure.route()), List.of());
    }
    return reuse.findings(body, flows::hash, summaries.facts(Tier.CLOSED));
  }

  private Audited audited(MethodRef method) {
    Audited known = verdicts.get(method);
    if (known == null) {
      Findings findings = findings(method);
      List<Verdicts.Capture> captures = new ArrayList<>();
      Set<Unit> consulted = new HashSet<>();
      for (Findings.Call call : findings.calls()) {
        CaptureAudit.confirm(call, callGraph, summaries, consulted)
            .forEach(made -> captures.add(locate(call.at(), made)));
      }
      known =
          new Audited(
              new Verdicts(findings, List.copyOf(captures), failure(method)),
              List.copyOf(consulted));
      verdicts.put(method, known);
    }
    return known;
  }

  private @Nullable String failure(MethodRef method) {
    Member member = program.declaration(method);
    Flow.Failure failure =
        member == null || member.isNative() || member.isAbstract()
            ? null
            : flows.code(method).failure();
    return failure == null ? null : failure.message();
  }

  /** The body that a method's own verdicts come from; null if its class is not trusted. */
  public @Nullable LinkedBody ownBody(MethodRef method) {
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
