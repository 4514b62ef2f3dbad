package dev.moat.api;

import dev.moat.program.Sources;
import dev.moat.workspace.Settings;
import dev.moat.workspace.Workspace;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.signatures.MethodSignature;

/**
 * An open program. Each question analyses only the methods that it needs and remembers the result.
 * All methods may be called from any number of threads; an edit waits for questions under way.
 *
 * <pre>{@code
 * try (Moat moat = Moat.builder().input(Path.of("app.jar")).open()) {
 *   MethodId run = new MethodId("a.B", "run", "(La/Point;)V");
 *   boolean lent = moat.summary(run).param("p0").scope() == Scope.FRAME;
 * }
 * }</pre>
 *
 * <p>A question about a method that its class does not declare throws {@link
 * IllegalArgumentException}. One that meets a malformed model throws {@link MoatException}.
 */
public final class Moat implements AutoCloseable {
  private final OpenProgram program;
  private final Workspace<MethodReport> workspace;
  private final StoredAnswers stored;

  Moat(OpenProgram program) {
    this.program = program;
    this.workspace = program.workspace;
    this.stored = new StoredAnswers(workspace);
  }

  /** Starts to describe a program. */
  public static MoatBuilder builder() {
    return new MoatBuilder();
  }

  /** Every method that the inputs declare, sorted. This analyses nothing. */
  public List<MethodId> methods() {
    return program.reading(() -> Answers.ids(workspace.reports().methods()));
  }

  /** The methods that one class of the inputs, the class path or the JDK declares, sorted. */
  public List<MethodId> methods(String className) {
    return program.reading(
        () -> Answers.ids(workspace.reports().methodsOf(className.replace('.', '/'))));
  }

  /**
   * What is probably wrong with how the program was given, in words for users: a closed world that
   * is treated as open, classes that are missing or newer than the JDK, and entries of the class
   * path that supply nothing. Show these before any result. This analyses nothing.
   */
  public List<String> warnings() {
    return Stream.concat(program.reading(stored::warnings).stream(), program.pathWarnings.stream())
        .toList();
  }

  /** The program's classes and how they link, as they are now. This analyses nothing. */
  public ProgramStructure structure() {
    return program.ask(answers -> new ProgramStructure(answers.analysis().engine().dispatcher()));
  }

  /** The purity of methods, and the identity of classes. This analyses nothing. */
  public ProgramEffects effects() {
    return new ProgramEffects(program, stored.effects);
  }

  /** The summary, sites and captures of a method of the inputs, the class path or the JDK. */
  public MethodReport analyze(MethodId method) {
    return program.reading(() -> workspace.reports().of(method.ref()));
  }

  /** What a method does with its parameters. */
  public FunctionEscapeSummary summary(MethodId method) {
    return program.reading(() -> stored.summary(method));
  }

  /**
   * The same for the declaration that a call names, which its class may inherit. For all that one
   * call may run, see {@link MethodFacts#call}.
   */
  public FunctionEscapeSummary summary(MethodSignature method) {
    MethodId declared = program.ask(answers -> answers.resolve(MethodId.of(method)));
    return summary(declared);
  }

  /** The verdict of the instruction at a bytecode offset; empty if it is no allocation site. */
  public Optional<SiteVerdict> verdict(MethodId method, int offset) {
    return program.reading(
        () ->
            stored.sites(method).stream()
                .filter(site -> site.position().offset() == offset)
                .findFirst());
  }

  /**
   * The verdict of a statement in the caller's own body of a method; empty if it allocates nothing.
   *
   * <p>The verdict holds for the method's class file. If the body has gained operations, or was set
   * by {@code withBody}, it holds for the body too. If the body was given to {@link #replaceBody},
   * it is that of the method's new code. If the statement could be any of several sites, the
   * verdict covers them all and has no offset. If it cannot be mapped to a site, it escapes by
   * {@link Route#LIMIT}. Only the verdict of one site of an unedited body has a {@link
   * SiteVerdict#conditional}.
   */
  public Optional<SiteVerdict> verdict(SootMethod method, Stmt statement) {
    MethodId id = MethodId.of(method.getSignature());
    return program.ask(
        id,
        answers -> workspace.verdict(method, statement).map(match -> answers.verdict(id, match)));
  }

  /**
   * Why the objects of a site escape: one trace for each route, the widest and shortest first. A
   * verdict without an offset has none.
   */
  public List<Trace> explain(SiteVerdict site) {
    return program.ask(answers -> answers.explain(site.position()));
  }

  /**
   * The escape graph of each site, with its traces, in the order given. The sites are explained in
   * parallel and those of one method share work, so ask for many at once.
   *
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  public List<EscapeGraph> graphs(List<SiteVerdict> sites) {
    List<SiteVerdict> asked = List.copyOf(sites);
    return program.reading(() -> stored.graphs(asked));
  }

  /**
   * Why objects that the calls of a method make are not captured, in the order of the calls. It
   * leaves out exceptions, and objects that escape before the callee returns.
   */
  public List<MissedCapture> missedCaptures(MethodId method) {
    return program.ask(method, answers -> answers.missedCaptures(method));
  }

  /** Why the reference parameter called {@code this} or {@code pN} escapes, in the same order. */
  public List<Trace> explain(MethodId method, String parameter) {
    return program.ask(method, answers -> answers.explain(method, parameter));
  }

  /**
   * What the local pass knows of each instruction of a method: lifetimes, aliases, moves and
   * findings.
   */
  public MethodFacts<Integer, Slot> refine(MethodId method) {
    return program.ask(method, answers -> answers.refine(method));
  }

  /**
   * The same for any body of a declared method. Its calls use the program's summaries, and the
   * program does not change. The body is {@linkplain Edits#CHECKED checked} against the class file,
   * and {@link MethodFacts#lostFlow} tells if it lacks something.
   *
   * @throws IllegalArgumentException if the body is malformed, has a statement or a value of a kind
   *     that Moat does not know, or is larger than about 2,000 statements
   */
  public MethodFacts<Stmt, Local> refine(Body body) {
    return refine(body, Edits.CHECKED);
  }

  /** As {@link #refine(Body)}, for a body that may be meant to differ, as after inlining. */
  public MethodFacts<Stmt, Local> refine(Body body, Edits edits) {
    return program.ask(
        MethodId.of(body.getMethodSignature()),
        answers -> new MethodFacts<>(answers.analysis(), workspace.refine(body, edits.areMeant())));
  }

  /**
   * The Jimple of a method, with what is known of each value. Empty if it has no code that is
   * analysed.
   */
  @ForMoatTools
  public List<ListedStatement> listing(MethodId method) {
    return program.ask(method, answers -> answers.listing(method));
  }

  /**
   * The objects of some classes that a method gets from its callees or reads from fields, and then
   * makes global. With its sites and parameters, these are all the ways in which it shares one.
   *
   * @param classes chooses by names like {@code a.B$C}
   */
  @ForMoatTools
  public List<SharedObject> shared(MethodId method, Predicate<String> classes) {
    return program.ask(method, answers -> answers.shared(method, classes));
  }

  /**
   * The classes that the seen code can bring to the receiver of the virtual call at an offset,
   * sorted; empty if they are not known. Like a {@link Condition}, this must be tested at run time.
   */
  @ForMoatTools
  public List<String> receivers(MethodId caller, int offset) {
    return program.ask(caller, answers -> answers.receivers(caller, offset));
  }

  /**
   * Starts a search for what calls may allocate.
   *
   * @param ignored the methods whose allocations do not count
   * @param promised the methods whose unseen implementations are believed not to allocate
   */
  @ForMoatTools
  public AllocationSearch allocations(Predicate<MethodId> ignored, Predicate<MethodId> promised) {
    Predicate<MethodId> trusted = ignored.or(promised);
    return allocations(new AllocationPolicy(ignored, trusted, trusted, List.of(), false, false));
  }

  /** The same, with a policy that sets each kind of trust apart. */
  @ForMoatTools
  public AllocationSearch allocations(AllocationPolicy policy) {
    return program.ask(answers -> new AllocationSearch(answers.analysis(), policy));
  }

  /** Which of the sites under a method never outlive a call of it. */
  public RequestScope requestScope(MethodId boundary) {
    return program.ask(boundary, answers -> answers.requestScope(boundary));
  }

  /**
   * The methods whose results are built on a method's summary, directly or through others, sorted.
   * They are sought among the methods of the inputs and all that those need, which are analysed
   * first if they have not been.
   */
  public List<MethodId> dependents(MethodId method) {
    return program.ask(answers -> Answers.ids(workspace.dependents(method.ref())));
  }

  /** Analyses every method of the inputs, in parallel. */
  public Report report() {
    return report((done, total) -> {});
  }

  /**
   * As {@link #report()}, telling how far it has come.
   *
   * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
   */
  public Report report(Progress progress) {
    return program.reading(() -> stored.report(progress, this::statistics));
  }

  /**
   * Puts a class file in the place of the class of its name, or adds it to the inputs.
   *
   * @throws IllegalArgumentException if the bytes are no class file, which leaves the program as it
   *     was
   */
  public void replaceClass(byte[] classFile) {
    program.edit(() -> workspace.replaceClass(classFile));
  }

  /**
   * Puts a Jimple body in the place of its method's code. Offsets in that method no longer match
   * any class file, so ask for its verdicts by statement. If the body lacks a flow that the class
   * file has, the method becomes unknown code, and the report's problems say why.
   *
   * @throws IllegalArgumentException if the method is not declared, or {@link #refine(Body)} would
   *     refuse the body
   */
  public void replaceBody(Body body) {
    replaceBody(body, Edits.CHECKED);
  }

  /** As {@link #replaceBody(Body)}, for a body that may be meant to differ. */
  public void replaceBody(Body body, Edits edits) {
    program.edit(() -> workspace.replaceBody(body, edits.areMeant()));
  }

  /**
   * Another open program, in which class files take the place of the inputs' classes of the same
   * names. This one stays as it is, and must stay open while the other is in use.
   *
   * @throws IllegalArgumentException if some bytes are no class file
   */
  public Moat withClasses(Collection<byte[]> classFiles) {
    return new Moat(
        program.derive(() -> workspace.sourcesWith(classFiles), UnaryOperator.identity()));
  }

  /**
   * Another open program, in which no path that only throws is ever taken: no path from which every
   * way on ends in a {@code throw}. It is for checks that excuse error handling. <strong>Its
   * verdicts do not hold for the real program</strong>, so never optimise by them. This one stays
   * as it is, and must stay open while the other is in use.
   */
  @ForMoatTools
  public Moat withoutThrowingPaths() {
    return new Moat(program.derive(workspace::sources, Settings.Purpose::cuttingThrowingPaths));
  }

  /**
   * Another open program, for tools whose output must stay right wherever it is shipped. In it a
   * class with several versions is unknown code, as is one that a plain class loader would seek and
   * not find. And unless the world is closed and stays so, a framework may subclass any class that
   * is not final, in its own package and without a constructor. This one stays as it is, and must
   * stay open while the other is in use.
   */
  @ForMoatTools
  public Moat forRewriting() {
    return new Moat(program.derive(workspace::sourcesAsShipped, Settings.Purpose::rewriting));
  }

  /**
   * A class directory with {@code META-INF/versions} runs its base classes as it is, and the others
   * once it is packed into a jar, so a class that it has in both is unknown code. This gives an
   * open program for each of the two, or none if they are the same. This one must stay open
   * meanwhile.
   */
  @ForMoatTools
  public List<Moat> eachVersion() {
    List<Sources> versions = program.reading(() -> workspace.sources().eachVersion());
    return versions.stream()
        .map(sources -> new Moat(program.derive(() -> sources, UnaryOperator.identity())))
        .toList();
  }

  /** How many threads a tool may use for its own work on this program. */
  @ForMoatTools
  public int threads() {
    return program.settings.threads();
  }

  /** Takes a class out of the inputs and the class path, if it is there. */
  public void removeClass(String className) {
    program.edit(() -> workspace.removeClass(className.replace('.', '/')));
  }

  /**
   * A hash of the inputs, class path, JDK, world, model files and Moat's own rules. Programs with
   * the same one give the same report, unless a {@link SummaryProvider} differs.
   */
  public String fingerprint() {
    return program.reading(() -> workspace.fingerprint().toString());
  }

  /** The work done since the program was opened or last edited. */
  public Statistics statistics() {
    return program.statistics();
  }

  /** Saves new results to the cache. */
  @Override
  public synchronized void close() {
    program.close();
  }
}
