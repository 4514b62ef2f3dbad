package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.Engine;
import dev.moat.ipo.Verdicts;
import dev.moat.ipo.trace.Hop;
import dev.moat.ipo.trace.Tracer;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.input.Flaw;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.SootMethod;
import sootup.core.signatures.MethodSignature;

/**
 * An open program. Each question analyses only the methods that it needs and remembers the result.
 * All methods may be called from any number of threads.
 *
 * <pre>{@code
 * try (Moat moat = Moat.builder().input(Path.of("app.jar")).open()) {
 *   MethodId run = new MethodId("a.B", "run", "(La/Point;)V");
 *   boolean lent = moat.summary(run).param("p0").scope() == Scope.FRAME;
 * }
 * }</pre>
 */
public final class Moat implements AutoCloseable {
  private final World world;
  private final int threads;
  private final Engine engine;
  private final Presenter presenter;

  Moat(Engine engine, World world, int threads) {
    this.engine = engine;
    this.world = world;
    this.threads = threads;
    this.presenter = new Presenter(engine.program());
  }

  /** Starts to describe a program. */
  public static MoatBuilder builder() {
    return new MoatBuilder();
  }

  /** Every method that the inputs declare, sorted. This analyses nothing. */
  public List<MethodId> methods() {
    return engine.program().reported().values().stream()
        .flatMap(Moat::sortedMembers)
        .map(member -> MethodId.of(member.ref()))
        .toList();
  }

  /** The methods that one class of the inputs, the class path or the JDK declares, sorted. */
  public List<MethodId> methods(String className) {
    ClassFile file = presenter.classOf(new MethodId(className, "", "").ref());
    return Stream.ofNullable(file)
        .flatMap(Moat::sortedMembers)
        .map(member -> MethodId.of(member.ref()))
        .toList();
  }

  /**
   * The summary, sites and captures of a method of the inputs, the class path or the JDK.
   *
   * @throws IllegalArgumentException if its class does not declare it
   */
  public MethodReport analyze(MethodId method) {
    Member member = member(method);
    return presenter.report(member, engine.verdicts(member.ref()));
  }

  /**
   * What a method does with its parameters.
   *
   * @throws IllegalArgumentException if its class does not declare it
   */
  public FunctionEscapeSummary summary(MethodId method) {
    Member member = member(method);
    return Presenter.summary(method, member, engine.findings(member.ref()));
  }

  /** As {@link #summary(MethodId)}. */
  public FunctionEscapeSummary summary(MethodSignature method) {
    return summary(MethodId.of(method));
  }

  /**
   * The verdict of the instruction at a bytecode offset; empty if it is no allocation site.
   *
   * @throws IllegalArgumentException if the method's class does not declare it
   */
  public Optional<SiteVerdict> verdict(MethodId method, int offset) {
    return analyze(method).sites().stream()
        .filter(site -> site.position().offset() == offset)
        .findFirst();
  }

  /**
   * The verdict of a statement in the caller's own body of a method; empty if it allocates nothing.
   *
   * <p>The verdict is about the method's class file, not about later edits of the body. If the
   * statement could be any of several sites, it covers them all and has no offset. If it cannot be
   * mapped to a site, it escapes by {@link Route#LIMIT}.
   */
  public Optional<SiteVerdict> verdict(SootMethod method, Stmt statement) {
    MethodId id = MethodId.of(method.getSignature());
    List<SiteVerdict> sites = declared(id) == null ? List.of() : analyze(id).sites();
    Collection<Stmt> body =
        method.hasBody() ? method.getBody().getControlFlowGraph().getNodes() : List.of();
    return Statements.verdict(id, body, statement, sites);
  }

  /** Why the objects of a site escape: one trace for each route, the widest and shortest first. */
  public List<Trace> explain(SiteVerdict site) {
    MethodRef method = site.position().method().ref();
    Code code =
        requireNonNull(presenter.classOf(member(site.position().method()).ref())).code(method);
    for (Site candidate : code.sites()) {
      if (code.offset(candidate.ordinal()) == site.position().offset()) {
        Tracer tracer = engine.tracer(method);
        return traces(
            site.routes(),
            route -> tracer.site(candidate.ordinal(), site.type(), Presenter.internal(route)));
      }
    }
    return List.of();
  }

  /**
   * Why the parameter called {@code this} or {@code pN} escapes, in the same order.
   *
   * @throws IllegalArgumentException if there is no such method or reference parameter
   */
  public List<Trace> explain(MethodId method, String parameter) {
    Set<Route> routes = summary(method).param(parameter).routes();
    Member member = member(method);
    int position =
        IntStream.iterate(0, i -> i + 1)
            .filter(i -> member.parameterName(i).equals(parameter))
            .findFirst()
            .orElseThrow();
    Tracer tracer = engine.tracer(member.ref());
    return traces(
        routes, route -> tracer.parameter(position, parameter, Presenter.internal(route)));
  }

  private List<Trace> traces(Set<Route> routes, Function<Route, List<Hop>> search) {
    return routes.stream()
        .map(route -> presenter.trace(route, search.apply(route)))
        .sorted(
            Comparator.comparing((Trace trace) -> trace.route().scope())
                .reversed()
                .thenComparingInt(trace -> trace.steps().size()))
        .toList();
  }

  /** Analyses every method of the inputs, in parallel. */
  public Report report() {
    return report((done, total) -> {});
  }

  /**
   * As {@link #report()}, telling how far it has come.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  public Report report(Progress progress) {
    List<ClassFile> classes = List.copyOf(engine.program().reported().values());
    int total = classes.stream().mapToInt(file -> file.methods().size()).sum();
    AtomicInteger done = new AtomicInteger();
    MethodReport[][] reports = new MethodReport[classes.size()][];
    Set<Flaw> flaws = ConcurrentHashMap.newKeySet();
    flaws.addAll(engine.program().flaws());
    Workers.run(
        classes.size(),
        threads,
        index -> {
          ClassFile file = classes.get(index);
          List<MethodReport> methods = new ArrayList<>();
          for (Member member : sortedMembers(file).toList()) {
            Verdicts verdicts = engine.verdicts(member.ref());
            methods.add(presenter.report(member, verdicts));
            if (verdicts.failure() != null) {
              String message =
                  "method "
                      + member.ref().name()
                      + member.ref().descriptor()
                      + " is not analysed: "
                      + verdicts.failure();
              flaws.add(new Flaw(file.entry().input(), file.entry().entry(), message));
            }
            progress.advanced(done.incrementAndGet(), total);
          }
          reports[index] = methods.toArray(MethodReport[]::new);
        });
    List<Problem> problems =
        flaws.stream()
            .map(flaw -> new Problem(flaw.input(), flaw.entry(), flaw.message()))
            .sorted(
                Comparator.comparing(Problem::input)
                    .thenComparing(Problem::entry)
                    .thenComparing(Problem::message))
            .toList();
    return new Report(
        world,
        Arrays.stream(reports).flatMap(Arrays::stream).toList(),
        problems,
        assumptions(),
        statistics());
  }

  private List<String> assumptions() {
    if (world == World.OPEN) {
      return List.of();
    }
    return List.of(
        engine
            .reasonToReopen()
            .map(reason -> "The world is treated as open, because " + reason + ".")
            .orElse(
                "No code is loaded or generated beyond the inputs, the class path and the JDK."));
  }

  /** The work done since the program was opened. */
  public Statistics statistics() {
    return new Statistics(engine.statistics().analysedCount(), engine.statistics().reusedCount());
  }

  @Override
  public void close() {}

  private static Stream<Member> sortedMembers(ClassFile file) {
    return file.methods().stream().sorted(Comparator.comparing(Member::ref));
  }

  private @Nullable Member declared(MethodId method) {
    ClassFile file = presenter.classOf(method.ref());
    return file == null ? null : file.method(method.ref());
  }

  private Member member(MethodId method) {
    Member member = declared(method);
    if (member == null) {
      throw new IllegalArgumentException("the program does not declare " + method);
    }
    return member;
  }
}
