package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.Dependencies;
import dev.moat.ipo.Engine;
import dev.moat.ipo.IncrementalUpdate;
import dev.moat.ipo.MethodVerdicts;
import dev.moat.ipo.Tracers;
import dev.moat.ipo.trace.Tracer;
import dev.moat.local.CheckedBody;
import dev.moat.local.Refiner;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.InputProblem;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;

/** One engine, and its results in their public form. */
final class Analysis {
  private final Settings settings;
  private final Engine engine;
  private final Refiner refiner;
  private final Presenter presenter;
  private final Caveats caveats;
  private final Map<String, ClassReport> classReports = new ConcurrentHashMap<>();
  private volatile @Nullable Dependencies dependencies;

  /** The sites of one method are mostly explained in a row. A thread takes it out to use it. */
  private final AtomicReference<@Nullable SiteTracer> lastTracer = new AtomicReference<>();

  private record ClassReport(List<MethodReport> methods, List<InputProblem> flaws) {}

  Analysis(Sources sources, Settings settings) {
    this.settings = settings;
    this.engine =
        new Engine(
            new Program(sources, settings.cutsThrowingPaths()),
            new UnseenCode.Assumptions(settings.world() == World.CLOSED, settings.forRewriting()),
            settings.models(),
            settings.reuse());
    this.caveats = new Caveats(engine.program(), engine.unseen());
    this.refiner = new Refiner(engine);
    this.presenter = new Presenter(engine.program());
  }

  Program program() {
    return engine.program();
  }

  Dispatcher dispatcher() {
    return engine.dispatcher();
  }

  /** The class of an internal name, even if it is not trusted. */
  @Nullable ClassFile classOf(String name) {
    return presenter.classOf(name);
  }

  List<MethodId> methodsOf(Collection<ClassFile> classes) {
    return classes.stream()
        .flatMap(Analysis::sortedMembers)
        .map(member -> MethodId.of(member.ref()))
        .toList();
  }

  @Nullable Member declared(MethodId method) {
    ClassFile file = classOf(method.ref().owner());
    return file == null ? null : file.method(method.ref());
  }

  Member member(MethodId method) {
    Member member = declared(method);
    if (member == null) {
      throw new IllegalArgumentException("the program does not declare " + method);
    }
    return member;
  }

  MethodReport analyze(MethodId method) {
    return analyze(member(method));
  }

  private MethodReport analyze(Member member) {
    Code code = presenter.code(member.ref());
    return presenter.report(member, code, engine.verdicts(member.ref()), refiner.refinement(code));
  }

  List<SiteVerdict> sites(MethodId method) {
    Code code = code(method);
    return presenter.sites(code, refiner.refinement(code));
  }

  FunctionEscapeSummary summary(MethodId method) {
    return Presenter.summary(member(method), engine.bottomUp(method.ref()));
  }

  MethodFacts<Integer, Slot> refine(MethodId method) {
    Code code = code(method);
    return new MethodFacts<>(
        engine,
        presenter,
        member(method),
        new CheckedBody(refiner.details(code), null),
        new Naming.Bytecode(code));
  }

  MethodFacts<Stmt, Local> refine(ClientBody body, boolean replaced) {
    Member member = body.member();
    CheckedBody checked = new CheckedBody(refiner.detailsOfClient(member, body.code()), null);
    if (body.comparison() != null) {
      MethodDetails file =
          replaced
              ? refiner.detailsOfClient(member, body.written())
              : refiner.details(presenter.code(member.ref()));
      checked = CheckedBody.of(member, checked.details(), file, body.comparison());
    }
    return new MethodFacts<>(
        engine, presenter, member, checked, new Naming.Jimple(body.code(), body.assembly()));
  }

  /** The verdict of a statement by its body alone. */
  Optional<SiteVerdict> verdict(ClientBody body, Stmt statement) {
    CheckedBody alone = new CheckedBody(refiner.detailsOfClient(body.member(), body.code()), null);
    return new MethodFacts<>(
            engine,
            presenter,
            body.member(),
            alone,
            new Naming.Jimple(body.code(), body.assembly()))
        .site(statement)
        .map(Lifetime::verdict);
  }

  List<ListedStatement> listing(MethodId method) {
    return Listings.of(member(method), refiner.details(code(method)), presenter);
  }

  RequestScope requestScope(MethodId boundary) {
    return RequestScopes.of(boundary, engine.boundary(member(boundary).ref()), this);
  }

  List<Trace> explain(MethodId method, int offset) {
    SiteTracer last = lastTracer.getAndSet(null);
    SiteTracer tracer =
        last != null && last.method().equals(method.ref()) ? last : siteTracer(method);
    List<Trace> traces = tracer.traces(offset);
    lastTracer.set(tracer);
    return traces;
  }

  List<Trace> explain(MethodId method, String parameter) {
    Set<Route> routes = summary(method).param(parameter).routes();
    if (routes.isEmpty()) {
      return List.of();
    }
    int position = Presenter.position(member(method), parameter);
    Tracer tracer = new Tracers(engine).of(method.ref());
    return routes.stream()
        .map(
            route ->
                presenter.trace(
                    route, tracer.parameter(position, parameter, Presenter.internal(route))))
        .sorted(SiteTracer.ORDER)
        .toList();
  }

  List<EscapeGraph> graphs(List<SiteVerdict> sites) {
    Map<MethodId, List<Integer>> byMethod = new LinkedHashMap<>();
    for (int i = 0; i < sites.size(); i++) {
      byMethod.computeIfAbsent(sites.get(i).position().method(), key -> new ArrayList<>()).add(i);
    }
    List<Map.Entry<MethodId, List<Integer>>> jobs = List.copyOf(byMethod.entrySet());
    EscapeGraph[] graphs = new EscapeGraph[sites.size()];
    Workers.run(
        jobs.size(),
        settings.threads(),
        job -> {
          SiteTracer tracer = siteTracer(jobs.get(job).getKey());
          jobs.get(job).getValue().forEach(i -> graphs[i] = tracer.graph(sites.get(i)));
        });
    return List.of(graphs);
  }

  private SiteTracer siteTracer(MethodId method) {
    return new SiteTracer(code(method), engine, refiner, presenter);
  }

  List<SharedObject> shared(MethodId method, Predicate<String> classes) {
    return new Tracers(engine)
        .of(member(method).ref()).shared(type -> classes.test(Types.display(type))).stream()
            .map(
                shared ->
                    new SharedObject(
                        Types.display(shared.type()),
                        presenter.trace(Route.valueOf(shared.route().name()), shared.steps())))
            .distinct()
            .toList();
  }

  private Code code(MethodId method) {
    return presenter.code(member(method).ref());
  }

  List<MethodId> dependents(MethodId method) {
    Dependencies known = dependencies;
    if (known == null) {
      reportClasses((done, total) -> {});
      known =
          new Tracers(engine)
              .dependencies(
                  methodsOf(program().reported().values()).stream().map(MethodId::ref).toList());
      dependencies = known;
    }
    return known.dependentsOf(method.ref()).stream().map(MethodId::of).toList();
  }

  Report report(Progress progress, Supplier<Statistics> statistics) {
    List<MethodReport> methods = new ArrayList<>();
    Set<InputProblem> flaws = new HashSet<>(program().flaws());
    for (ClassReport report : reportClasses(progress)) {
      methods.addAll(report.methods());
      flaws.addAll(report.flaws());
    }
    return new Report(
        settings.world(),
        Collections.unmodifiableList(methods),
        Presenter.problems(flaws),
        assumptions(),
        statistics.get(),
        caveats.reopened());
  }

  private List<ClassReport> reportClasses(Progress progress) {
    List<ClassFile> missing =
        program().reported().values().stream()
            .filter(file -> !classReports.containsKey(file.name()))
            .toList();
    int total = missing.stream().mapToInt(file -> file.methods().size()).sum();
    AtomicInteger done = new AtomicInteger();
    Workers.run(
        missing.size(),
        settings.threads(),
        index ->
            classReports.put(
                missing.get(index).name(),
                report(
                    missing.get(index), () -> progress.advanced(done.incrementAndGet(), total))));
    return program().reported().keySet().stream()
        .map(name -> requireNonNull(classReports.get(name)))
        .toList();
  }

  private ClassReport report(ClassFile file, Runnable afterMethod) {
    ClassReport report = new ClassReport(new ArrayList<>(), new ArrayList<>());
    for (Member member : sortedMembers(file).toList()) {
      MethodVerdicts verdicts = engine.verdicts(member.ref());
      report.methods().add(analyze(member));
      if (verdicts.failure() != null) {
        String message =
            "method "
                + member.ref().name()
                + member.ref().descriptor()
                + " is not analysed: "
                + verdicts.failure();
        report.flaws().add(new InputProblem(file.entry().input(), file.entry().entry(), message));
      }
      afterMethod.run();
    }
    return report;
  }

  private List<String> assumptions() {
    List<String> assumptions = new ArrayList<>(caveats.assumptions(settings.world()));
    if (settings.cutsThrowingPaths()) {
      assumptions.add("No path that only throws is taken.");
    }
    return List.copyOf(assumptions);
  }

  List<String> warnings() {
    return caveats.warnings();
  }

  /** Takes a new version of a class if that changes no summary. If not, this analysis is spent. */
  boolean absorb(ClassFile file) {
    IncrementalUpdate.Change change = IncrementalUpdate.replace(engine, file);
    dependencies = null;
    lastTracer.set(null);
    if (change != null) {
      change.staleClasses().forEach(classReports::remove);
      refiner.forget(change.edited()).forEach(classReports::remove);
    }
    return change != null;
  }

  private static Stream<Member> sortedMembers(ClassFile file) {
    return file.methods().stream().sorted(Comparator.comparing(Member::ref));
  }
}
