package dev.moat.api;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.ipo.Engine;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.AddressNeeds;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectFields;
import dev.moat.local.verdict.Refinement;
import dev.moat.ownership.ArgumentPassing;
import dev.moat.ownership.CountingPlanner;
import dev.moat.ownership.findings.OwnershipFinding;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.Naming;
import dev.moat.workspace.RefinedBody;
import dev.moat.workspace.SiteTracer;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the local pass knows of one method. Questions about values are about the moment before a
 * statement runs. Where nothing is known, as of a statement that never runs, they get the answer
 * that claims the least. Not thread-safe, and not to be used after an edit of the program.
 *
 * <p>A statement or a local that the method does not have throws {@link IllegalArgumentException}.
 *
 * @param <S> a statement: a bytecode offset, or a Jimple statement
 * @param <V> a value: a {@link Slot}, or a Jimple local
 */
public final class MethodFacts<S, V> {
  private final Analysis analysis;
  private final Engine engine;
  private final Member member;
  private final MethodDetails details;
  private final @Nullable String lostFlow;
  private final Naming<S, V> naming;
  private final Supplier<Lifetimes> lifetimes;
  private final BodyView body;
  private final @Nullable BodyView own;
  private final IntUnaryOperator originals;

  MethodFacts(Analysis ofProgram, RefinedBody<S, V> refined) {
    this.analysis = refined.own() == null ? ofProgram.withoutTypeFlow() : ofProgram;
    Presenter presenter = new Presenter(analysis);
    this.engine = analysis.engine();
    this.member = refined.member();
    this.details = refined.checked().details();
    this.lostFlow = refined.checked().lostFlow();
    this.naming = refined.naming();
    this.lifetimes = Suppliers.memoize(() -> new Lifetimes(details, naming::startsStatement));
    this.body = new BodyView(presenter, details, naming.hasOffsets());
    this.own = refined.own() == null ? null : new BodyView(presenter, refined.own(), true);
    this.originals = refined.originals();
  }

  /**
   * False if the method was too large or too odd to interpret, or has a {@link #lostFlow}, so that
   * nothing is known of single statements.
   */
  public boolean isRefined() {
    return details.isInterpreted();
  }

  /**
   * What a client's body lacks of its class file, in words for users. If it lacks something, sites
   * and the summary get answers that hold for both, and every other question the answer that claims
   * the least. Empty if it lacks nothing, or if its edits are {@linkplain Edits#MEANT meant}.
   */
  public Optional<String> lostFlow() {
    return Optional.ofNullable(lostFlow);
  }

  /** What this body does with its parameters. */
  public FunctionEscapeSummary summary() {
    return Presenter.summary(member, details.bottomUp());
  }

  /** Every allocation site, in the order of the code. */
  public List<Lifetime<S>> sites() {
    return details.code().sites().stream().map(this::lifetime).toList();
  }

  /** Empty if the statement is no allocation site. */
  public Optional<Lifetime<S>> site(S statement) {
    return siteAt(statement).map(this::lifetime);
  }

  /** Why the objects of a site escape, as {@link Moat#explain(SiteVerdict)} tells it. */
  public List<Trace> explain(S site) {
    return siteAt(site).stream()
        .flatMap(found -> SiteTracer.traces(engine, details, found).stream())
        .map(body::trace)
        .toList();
  }

  /** Why a site that stays in the frame is not {@link Strategy#SCALAR}; else empty. */
  public List<AddressUse<S>> addressUses(S site) {
    return siteAt(site).stream()
        .flatMap(found -> AddressNeeds.of(details, found.ordinal()).stream())
        .map(
            found ->
                new AddressUse<>(
                    AddressUse.Kind.valueOf(found.need().kind().name()),
                    statement(found.at()),
                    found.need().describe()))
        .distinct()
        .toList();
  }

  /** The targets, arguments, captures and result of a call; empty if the statement is none. */
  public Optional<CallFacts> call(S statement) {
    return callAt(statement).map(CallPresenter::facts);
  }

  /**
   * What a call may do, whichever method it runs and whichever class it initialises. It can go if
   * its result is unused, it is no constructor, it is not {@link Purity#IMPURE} and it always
   * returns. Empty if it is no call.
   */
  public Optional<MethodEffects> effects(S call) {
    return callAt(call).map(found -> MethodEffects.of(found.effects()));
  }

  /** The steps to the worst effect of a call; empty if it is pure. */
  public List<Trace.Step> whyNotPure(S call) {
    return callAt(call).map(found -> new CallObstacles(found).ofPurity()).orElse(List.of());
  }

  /** Why something is not proven of a call; empty if it is, or if the statement is no call. */
  public List<Trace.Step> whyNot(S call, CallFacts.Claim claim) {
    return callAt(call).map(found -> new CallObstacles(found).of(claim)).orElse(List.of());
  }

  /**
   * Whether the monitor of a statement can go. Empty unless it enters or exits one, or is known to
   * call a synchronized method.
   */
  public Optional<MonitorFacts<S>> monitor(S statement) {
    return new MonitorPresenter(analysis, body).at(naming.operation(statement), this::statements);
  }

  /**
   * Why the argument called {@code this} or {@code pN} is not {@link Scope#FRAME} in {@link
   * CallFacts#arguments}, the widest route first.
   */
  public List<Trace> explain(S call, String argument) {
    return callAt(call).map(found -> found.explain(argument)).orElse(List.of());
  }

  /** The sites whose strategy is {@link Strategy#ARENA}, grouped by when they can all be freed. */
  public List<Arena<S>> arenas() {
    return lifetimes.get().regions().stream()
        .map(region -> new Arena<>(statements(region.sites()), statements(region.ends())))
        .toList();
  }

  /** False if no execution gets to a statement, once constant branches are folded. */
  public boolean mayRun(S statement) {
    return details.mayRun(naming.start(statement));
  }

  /** Whether two values may point to one object. */
  public boolean mayAlias(S statement, V first, V second) {
    return details.mayAlias(naming.start(statement), naming.place(first), naming.place(second));
  }

  /** Whether two values are sure to be the same reference, which may be null. */
  public boolean mustAlias(S statement, V first, V second) {
    return details.mustAlias(naming.start(statement), naming.place(first), naming.place(second));
  }

  /**
   * Whether no other live variable, and no field that can still be read, points to the object of a
   * value.
   */
  public boolean isUnique(S statement, V value) {
    return details.isUnique(naming.start(statement), naming.place(value));
  }

  /**
   * The class of a value unless it is null, such as {@code a.Point}. A lambda has none that could
   * be named.
   */
  public Optional<String> exactClass(S statement, V value) {
    return classOf(details.value(naming.start(statement), naming.place(value)));
  }

  /** The same for the value that a statement makes, loads, casts or gets from a call. */
  public Optional<String> exactClass(S statement) {
    ProgramPoint point = details.point(naming.operation(statement));
    return classOf(point == null ? null : point.result());
  }

  /**
   * What a load of a field or an element sees; empty if more than one store, or none, may have put
   * it there.
   */
  public Optional<StoredValue<S, V>> storedValue(S load) {
    ProgramPoint point = details.point(naming.operation(load));
    if (point == null || point.store() == ObjectFields.SEVERAL_STORES) {
      return Optional.empty();
    }
    AbstractValue loaded = Objects.requireNonNullElse(point.result(), AbstractValue.ANY);
    Optional<V> variable =
        IntStream.range(0, point.frame().localCount())
            .filter(index -> loaded.isSameAs(point.frame().local(index)) && !loaded.isNull())
            .mapToObj(naming::variable)
            .filter(Objects::nonNull)
            .findFirst();
    return Optional.of(
        new StoredValue<>(
            statement(point.store()),
            variable,
            loaded.isConstant() ? OptionalInt.of(loaded.constant()) : OptionalInt.empty()));
  }

  /**
   * How a call gets each reference argument, by the names {@code this} and {@code pN}, in order.
   * Empty if it is no call.
   */
  public Map<String, Passing> arguments(S call) {
    int at = naming.operation(call);
    Map<String, Passing> arguments = new LinkedHashMap<>();
    new ArgumentPassing(engine, details)
        .of(at)
        .forEach(
            (position, mode) ->
                arguments.put(argumentName(at, position), Passing.valueOf(mode.name())));
    return Collections.unmodifiableMap(arguments);
  }

  /** What a back end that counts references has to do at each statement. */
  public List<Counting<S>> countingPlan() {
    return CountingPlanner.plan(engine, details).stream()
        .filter(decision -> naming.statement(decision.at()) != null)
        .map(
            decision ->
                new Counting<>(
                    statement(decision.at()),
                    Counting.Subject.valueOf(decision.subject().name()),
                    decision.position() < 0
                        ? null
                        : argumentName(decision.at(), decision.position()),
                    Counting.Reason.valueOf(decision.reason().name())))
        .toList();
  }

  /** What may be wrong or wasteful, given the methods that take ownership of an argument. */
  public List<Finding<S>> findings(Collection<Handover> handovers) {
    Map<MethodRef, Set<Integer>> takers = new HashMap<>();
    handovers.forEach(
        handover ->
            takers
                .computeIfAbsent(handover.method().ref(), key -> new HashSet<>())
                .add(position(handover)));
    return OwnershipFinding.all(engine, details, lifetimes.get(), takers).stream()
        .map(
            finding ->
                new Finding<>(
                    Finding.Kind.valueOf(finding.kind().name()),
                    statement(finding.at()),
                    finding.message(),
                    finding.trace().stream().map(body::step).toList(),
                    statements(finding.remedies())))
        .distinct()
        .toList();
  }

  private int position(Handover handover) {
    Member taker = engine.program().declaration(handover.method().ref());
    if (taker == null) {
      throw new IllegalArgumentException("the program does not declare " + handover.method());
    }
    return Presenter.position(taker, handover.parameter());
  }

  /** The program's own code knows more, so it answers for a body that does the same. */
  private Optional<CallPresenter> callAt(S statement) {
    int at = naming.operation(statement);
    int original = originals.applyAsInt(at);
    return Optional.ofNullable(CallSite.of(details.code().instruction(at)))
        .map(
            call ->
                own == null || original < 0
                    ? new CallPresenter(analysis, body, at, call)
                    : new CallPresenter(analysis, own, original, call));
  }

  private Optional<Site> siteAt(S statement) {
    int at = naming.operation(statement);
    return Optional.ofNullable(details.code().site(at));
  }

  private Lifetime<S> lifetime(Site site) {
    Refinement.Verdict refined = details.refinement().site(site.ordinal());
    SiteVerdict verdict =
        body.presenter()
            .site(
                body.position(site.ordinal()),
                site.kind(),
                Types.display(site.type()),
                refined,
                originals.applyAsInt(site.ordinal()));
    S start = statement(site.ordinal());
    EscapeState escape = details.escapeOf(site.ordinal());
    List<S> ends = escape == null ? List.of() : statements(lifetimes.get().ends(List.of(escape)));
    if (escape == null || refined.routes() == 0) {
      return new Lifetime<>(start, verdict, ends, List.of(), List.of(), List.of(), false);
    }
    Lifetimes.Exits exits = lifetimes.get().exits(escape);
    return new Lifetime<>(
        start,
        verdict,
        ends,
        statements(details.leavingBy(escape, EscapeRoute.RETURN.bit())),
        statements(details.leavingBy(escape, EscapeRoute.THROW.bit())),
        statements(exits.points()),
        exits.avoidable());
  }

  private Optional<String> classOf(@Nullable AbstractValue value) {
    Predicate<String> isFinal = type -> engine.dispatcher().exactClass(type) != null;
    return Optional.ofNullable(MethodDetails.exactClass(value, isFinal))
        .filter(type -> Lambda.hostOf(type) == null)
        .map(Types::display);
  }

  private String argumentName(int at, int position) {
    return Member.parameterName(
        requireNonNull(CallSite.of(details.code().instruction(at))).hasReceiver(), position);
  }

  private S statement(int ordinal) {
    return requireNonNull(naming.statement(ordinal));
  }

  private List<S> statements(List<Integer> ordinals) {
    return ordinals.stream()
        .flatMap(ordinal -> Stream.ofNullable(naming.statement(ordinal)))
        .distinct()
        .toList();
  }
}
