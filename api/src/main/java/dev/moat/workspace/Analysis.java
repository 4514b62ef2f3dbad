package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.effects.EffectAnalysis;
import dev.moat.effects.identity.IdentityAnalysis;
import dev.moat.ipo.Dependencies;
import dev.moat.ipo.Engine;
import dev.moat.ipo.IncrementalUpdate;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.ConditionalPass;
import dev.moat.local.Refiner;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The passes over one version of a program, and what they answer about its methods. */
public final class Analysis {
  private final Settings settings;
  private final Engine engine;
  private final Refiner refiner;

  private final ConditionalPass conditional;
  private final Caveats caveats;
  private final boolean reached;
  private final Analysis unreached;

  private volatile Supplier<OnDemand> onDemand = afresh();
  private volatile @Nullable Dependencies dependencies;

  /** The sites of one method are mostly explained in a row. A thread takes it out to use it. */
  private final AtomicReference<@Nullable SiteTracer> lastTracer = new AtomicReference<>();

  Analysis(Sources sources, Settings settings, MemoGraph memos) {
    this(new Program(sources, settings.purpose().cutsThrowingPaths(), memos), settings, true);
  }

  private Analysis(Program program, Settings settings, boolean reached) {
    this(
        new Engine(program, settings.assumptions(program), settings.models(), settings.reuse()),
        settings,
        reached);
  }

  private Analysis(Engine engine, Settings settings, boolean reached) {
    this.settings = settings;
    this.reached = reached;
    this.engine = engine;
    this.caveats = new Caveats(engine);
    this.refiner = new Refiner(engine);
    this.conditional = new ConditionalPass(engine, refiner);
    this.unreached =
        settings.claims().entries().isEmpty()
            ? this
            : new Analysis(engine.program(), settings.withoutEntries(), false);
  }

  /**
   * The analysis that answers for a method. Entry points say nothing of code that they do not
   * reach, so that has one without them.
   */
  public Analysis of(MethodRef method) {
    return engine.unseen().mayRun(method) ? this : unreached;
  }

  /** False for the analysis of the methods that no entry point reaches. */
  public boolean isReached() {
    return reached;
  }

  public Program program() {
    return engine.program();
  }

  public Engine engine() {
    return engine;
  }

  public EffectAnalysis effects() {
    return onDemand().effects();
  }

  public IdentityAnalysis identity() {
    return onDemand().identity();
  }

  /**
   * The analysis that answers for the callees of a body which is not the program's own. Type flow
   * has not seen what that body passes or stores.
   */
  public Analysis withoutTypeFlow() {
    return onDemand().untyped().get();
  }

  /** The passes that only some questions need. Any edit outdates them whole. */
  private record OnDemand(
      EffectAnalysis effects, IdentityAnalysis identity, Supplier<Analysis> untyped) {}

  private OnDemand onDemand() {
    program().memos().readEverything();
    return onDemand.get();
  }

  private Supplier<OnDemand> afresh() {
    return Suppliers.memoize(
        () ->
            new OnDemand(
                new EffectAnalysis(engine),
                new IdentityAnalysis(engine),
                Suppliers.memoize(
                    () ->
                        new Analysis(
                            engine.withoutTypeFlow(), settings.withoutEntries(), reached))));
  }

  public Refiner refiner() {
    return refiner;
  }

  /**
   * The verdicts of a method under conditions; null if no condition would let it gain. A check or a
   * rewrite has no use for any of a site.
   */
  public @Nullable ConditionalVerdicts conditional(Code code) {
    return settings.purpose().equals(Settings.Purpose.REPORT) ? conditional.of(code) : null;
  }

  /** The same for a question about one call, whose conditions a rewrite can turn into guards. */
  public @Nullable ConditionalVerdicts conditionalAtCalls(Code code) {
    return settings.purpose().cutsThrowingPaths() ? null : conditional.of(code);
  }

  /** The class of an internal name, even if it is not trusted. */
  public @Nullable ClassFile classOf(String name) {
    ClassFile trusted = program().find(name);
    return trusted != null ? trusted : program().reported(name);
  }

  /** The methods of some classes, sorted within each. */
  static List<MethodRef> methodsOf(Collection<ClassFile> classes) {
    return classes.stream().flatMap(Analysis::sortedMembers).map(Member::ref).toList();
  }

  @Nullable Member declared(MethodRef method) {
    ClassFile file = classOf(method.owner());
    return file == null ? null : file.method(method);
  }

  public Member member(MethodRef method) {
    Member member = declared(method);
    if (member == null) {
      throw new IllegalArgumentException("the program does not declare " + method);
    }
    return member;
  }

  /** The code of a method that {@link #member} accepts. */
  public Code code(MethodRef method) {
    return requireNonNull(classOf(method.owner())).code(method);
  }

  /** Why the objects of the site at an offset escape. */
  public List<RouteTrace> explain(MethodRef method, int offset) {
    SiteTracer last = lastTracer.getAndSet(null);
    SiteTracer tracer = last != null && last.method().equals(method) ? last : siteTracer(method);
    List<RouteTrace> traces = tracer.traces(offset);
    lastTracer.set(tracer);
    return traces;
  }

  /** Why a parameter takes each of some routes. */
  public List<RouteTrace> explain(Member member, int position, int routes) {
    if (routes == 0) {
      return List.of();
    }
    Tracer tracer = new Tracers(engine).of(member.ref());
    String name = member.parameterName(position);
    return RouteTrace.of(routes, route -> tracer.parameter(position, name, route));
  }

  /** Explains the sites of one method. */
  public SiteTracer siteTracer(MethodRef method) {
    Analysis own = of(method);
    return new SiteTracer(code(member(method).ref()), own.engine, own.refiner);
  }

  boolean knowsDependencies() {
    return dependencies != null;
  }

  /** Quick once every class of the inputs has been reported on. */
  List<MethodRef> dependents(MethodRef method) {
    Dependencies known = dependencies;
    if (known == null) {
      known = new Tracers(engine).dependencies(methodsOf(program().reported().values()));
      dependencies = known;
    }
    return List.copyOf(known.dependentsOf(method));
  }

  public Caveats caveats() {
    return caveats;
  }

  /**
   * Takes a new version of a class if that changes no summary.
   *
   * @return the classes whose reports are stale; null if this analysis is spent
   */
  @Nullable Set<String> absorb(ClassFile file) {
    IncrementalUpdate.Change change = IncrementalUpdate.replace(engine, file);
    dependencies = null;
    onDemand = afresh();
    lastTracer.set(null);
    if (change == null) {
      return null;
    }
    Set<String> stale = new HashSet<>(change.staleClasses());
    stale.addAll(refiner.forget(change.edited()));
    stale.addAll(conditional.forget(file.name(), change));
    return stale;
  }

  private static Stream<Member> sortedMembers(ClassFile file) {
    return file.methods().stream().sorted(Comparator.comparing(Member::ref));
  }
}
