package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.UnseenCode;
import dev.moat.callgraph.types.TypeCondition;
import dev.moat.callgraph.types.TypeFlow;
import dev.moat.callgraph.types.Typing;
import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.reuse.CachedPass;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.BodyHash;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Flow;
import dev.moat.program.lower.Lowering;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.model.Models;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The escape analysis of one program. It solves only what it is asked for, and is thread-safe.
 * {@link Tracers} explains its answers, and {@link IncrementalUpdate} edits its program.
 */
public final class Engine {
  final FlowTable flows;
  final CallGraph callGraph;
  final BottomUpPass summaries;
  private final Program program;
  private final UnseenCode unseen;
  private final Dispatcher dispatcher;
  private final ResultCache resultCache;
  private final Memo<MethodRef, ResultCache.FinalResult> finalResults;
  private final Memo<MethodRef, Audited> verdicts;
  private final boolean usesTypeFlow;
  private TypeFlow typeFlow;

  /** Verdicts, and the contexts whose call records or links were read for their captures. */
  public record Audited(MethodVerdicts verdicts, List<MethodContext> consulted) {}

  /**
   * Prepares to analyse a program.
   *
   * @throws ModelException if a model does not fit it
   */
  public Engine(
      Program program, UnseenCode.Assumptions assumptions, Models models, ResultCache resultCache) {
    Hierarchy hierarchy = program.hierarchy();
    models.check(hierarchy);
    this.program = program;
    this.resultCache = resultCache;
    this.finalResults = new Memo<>(program.memos());
    this.verdicts = new Memo<>(program.memos());
    this.unseen = new UnseenCode(program, assumptions);
    this.flows = new FlowTable(hierarchy, models, resultCache, this::dispatcher);
    this.dispatcher = new Dispatcher(hierarchy, unseen, flows);
    this.callGraph = new CallGraph(hierarchy, dispatcher, flows);
    this.summaries =
        new BottomUpPass(
            program.memos(),
            unseen.memoName("summaries"),
            callGraph,
            flows,
            resultCache,
            tier -> new ProgramFacts(this, tier, null));
    this.usesTypeFlow = true;
    this.typeFlow = new TypeFlow(dispatcher, callGraph, flows, unseen);
  }

  private Engine(Engine typed) {
    this.program = typed.program;
    this.resultCache = typed.resultCache;
    this.finalResults = new Memo<>(program.memos());
    this.verdicts = new Memo<>(program.memos());
    this.unseen = typed.unseen;
    this.flows = typed.flows;
    this.dispatcher = typed.dispatcher;
    this.callGraph = typed.callGraph;
    this.summaries = typed.summaries;
    this.usesTypeFlow = false;
    this.typeFlow = typed.typeFlow;
  }

  /**
   * An engine with the same summaries, whose verdicts also hold for callers and stores that type
   * flow has not seen. It is valid until the next edit.
   */
  public Engine withoutTypeFlow() {
    return new Engine(this);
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
  public BottomUpVerdicts bottomUp(MethodRef method) {
    return finalResult(method).bottomUp();
  }

  /** The same for a body that {@link #linkClient} made. */
  public BottomUpVerdicts bottomUp(LinkedBody body) {
    return solve(body, null).bottomUp();
  }

  /** Links code that is no part of the program. */
  public LinkedBody linkClient(Member member, Code code) {
    return callGraph.link(MethodContext.of(member.ref()), member, Lowering.lower(code));
  }

  public TypeFlow typeFlow() {
    return typeFlow;
  }

  /** How a body is typed; null for a client's, whose stores and calls type flow has not seen. */
  public @Nullable Typing typing(LinkedBody body) {
    return flows.isCode(body) ? Typing.SURE : null;
  }

  /** What a later pass may know, where its result is not cached. */
  public Facts facts() {
    return facts(null);
  }

  /** The same, with type flow. */
  public QuerySource facts(@Nullable Typing typing) {
    return new ProgramFacts(this, Tier.FINAL, usesTypeFlow ? typing : null);
  }

  /** What the answers to the queries of a run for conditional verdicts rest on. */
  public List<TypeCondition> conditions(List<Query<?>> reads) {
    return TargetsByTypeFlow.conditionsOf(reads, facts(Typing.GIVEN_RECEIVERS));
  }

  /** The ordinal of a call in the code of its method. */
  public int ordinalOf(CallId call) {
    return call.stepsIn(flows.code(call.caller())).get(0).at();
  }

  /** The queries about other methods that the verdicts of a method rest on. */
  public List<Query<?>> reads(MethodRef method) {
    return finalResult(method).reads();
  }

  /**
   * The verdicts of a method where type flow may make conditions, and its queries. They are not
   * kept.
   */
  public CachedPass.Result<Audited> conditionalVerdicts(MethodRef method) {
    ResultCache.FinalResult result = solve(ownBody(method), Typing.GIVEN_RECEIVERS);
    return new CachedPass.Result<>(audit(method, result.bottomUp()), result.reads());
  }

  /**
   * Whether type flow gives the answers that it gave before an edit. No other thread may be at
   * work.
   */
  boolean keepsTypes(String editedClass) {
    TypeFlow before = typeFlow;
    typeFlow = before.afterEditOf(editedClass);
    ClosedWorld closed = unseen.closedWorld();
    return (closed == null || closed.isAsBefore()) && before.agreesWith(typeFlow);
  }

  /**
   * Runs a later pass over a body, unless the cache has its result.
   *
   * @param code what the body was lowered from
   */
  public <T> CachedPass.Result<T> run(
      LinkedBody body, Code code, @Nullable Typing typing, CachedPass<T> pass) {
    return resultCache.pass(
        body,
        own ->
            flows.isCode(own)
                ? flows.hash(own)
                : new Encoder().digest(flows.hash(own)).digest(BodyHash.of(code)).toDigest(),
        facts(typing),
        pass);
  }

  /** What runs under a method and outlives it; null if its class is not trusted. */
  public @Nullable BoundaryAudit boundary(MethodRef method) {
    LinkedBody body = ownBody(method);
    return body == null ? null : new BoundaryAudit(body, callGraph, summaries, flows);
  }

  public MethodVerdicts verdicts(MethodRef method) {
    return audited(method).verdicts();
  }

  /** Drops the bottom-up verdicts of some methods. No other thread may be at work. */
  void forgetBottomUp(Set<MethodRef> methods) {
    methods.forEach(finalResults::remove);
  }

  /** Drops the audited verdicts that are stale, and returns their classes. */
  Set<String> forgetVerdicts(BiPredicate<MethodRef, Audited> stale) {
    Set<String> classes = new HashSet<>();
    verdicts.forEach(
        (method, audited) -> {
          if (stale.test(method, audited)) {
            verdicts.remove(method);
            classes.add(method.owner());
          }
        });
    return classes;
  }

  ResultCache.FinalResult finalResult(MethodRef method) {
    return finalResults.get(method, () -> solve(ownBody(method), Typing.SURE));
  }

  private ResultCache.FinalResult solve(@Nullable LinkedBody body, @Nullable Typing typing) {
    Flow.Failure failure = body == null ? null : body.flow().failure();
    if (body == null || failure != null) {
      return new ResultCache.FinalResult(
          BottomUpVerdicts.unknown(failure == null ? EscapeRoute.UNKNOWN_CALL : failure.route()),
          List.of());
    }
    return resultCache.bottomUp(body, flows::hash, facts(typing));
  }

  Audited audited(MethodRef method) {
    return verdicts.get(method, () -> audit(method, bottomUp(method)));
  }

  /** The captures of a body that {@link #linkClient} made. */
  public MethodVerdicts verdicts(LinkedBody body, BottomUpVerdicts bottomUp) {
    return audit(body.context().method(), () -> body, bottomUp).verdicts();
  }

  private Audited audit(MethodRef method, BottomUpVerdicts bottomUp) {
    return audit(method, () -> ownBody(method), bottomUp);
  }

  private Audited audit(
      MethodRef method, Supplier<@Nullable LinkedBody> body, BottomUpVerdicts bottomUp) {
    Set<MethodContext> consulted = new HashSet<>();
    List<MethodVerdicts.Capture> captures = new ArrayList<>();
    for (BottomUpVerdicts.Call call : bottomUp.calls()) {
      List<BottomUpVerdicts.Candidate> confirmed =
          ModelledAllocations.areAllOf(call, method, body, callGraph)
              ? call.made()
              : CaptureAudit.confirm(call, callGraph, summaries, consulted);
      confirmed.forEach(made -> captures.add(locate(call.at(), made)));
    }
    return new Audited(
        new MethodVerdicts(bottomUp, List.copyOf(captures), failure(method)),
        List.copyOf(consulted));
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
    return member == null
        ? null
        : callGraph.link(MethodContext.of(method), member, flows.own(member));
  }

  /** A lambda is reported by its functional interface. */
  String reportedType(String exactClass) {
    Lambda closure = program.lambda(exactClass);
    return closure == null ? exactClass : closure.interfaces().get(0);
  }

  /**
   * An object that a spun class makes, as for {@code Box::new}, belongs to the method reference.
   */
  private MethodVerdicts.Capture locate(int at, BottomUpVerdicts.Candidate made) {
    MethodRef allocator = made.origin().method();
    Lambda spun = program.lambda(allocator.owner());
    String type = reportedType(made.type());
    return spun != null
        ? new MethodVerdicts.Capture(at, type, spun.creator(), spun.ordinal())
        : new MethodVerdicts.Capture(
            at, type, allocator, made.origin().ordinalIn(flows.code(allocator)));
  }
}
