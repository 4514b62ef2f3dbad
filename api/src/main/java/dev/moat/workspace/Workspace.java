package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.cache.EntryCache;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.edit.JimpleNames;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.signatures.MethodSignature;

/**
 * The present version of a program. Its classes are parsed only when a question needs them. Edits
 * must not overlap with anything else.
 *
 * <p>With a cache it resumes from the {@link LastRun}. The first edit ends that, since from then on
 * results are kept up to date in memory.
 *
 * @param <M> the form in which a report has the result for one method
 */
public final class Workspace<M> {
  private static final String EDIT = "(edit)";

  private final Map<MethodRef, ClientBody> clientBodies = new HashMap<>();
  private final ClassReports<M> reports;
  private final MemoGraph memos = new MemoGraph();
  private Settings settings;
  private Sources sources;
  private volatile @Nullable Analysis analysis;
  private @Nullable Digest fingerprint;
  private @Nullable LastRun lastRun;
  private volatile boolean resumed;

  public Workspace(
      Sources sources,
      Settings settings,
      ValueCodec<M> codec,
      BiFunction<Analysis, Member, M> analyze) {
    this.sources = sources;
    this.settings = settings;
    this.reports = new ClassReports<>(this, codec, analyze);
  }

  public Analysis analysis() {
    resume();
    Analysis known = analysis;
    return known != null ? known : setUp();
  }

  private synchronized Analysis setUp() {
    if (analysis == null) {
      try {
        analysis = memos.setUp(() -> new Analysis(sources, settings, memos));
      } catch (RuntimeException e) {
        // Half an analysis has left its probes behind.
        memos.stop();
        throw e;
      }
    }
    return analysis;
  }

  /** Takes over what still holds from the last run. No hash covers a client's summaries. */
  void resume() {
    if (resumed) {
      return;
    }
    synchronized (this) {
      EntryCache cache = settings.hooked() ? null : settings.reuse().entries();
      if (lastRun == null && !resumed && cache != null) {
        lastRun = new LastRun(cache, memos.record(cache, fingerprint()), settings, sources);
        lastRun.restore(this::setUp);
      }
      resumed = true;
    }
  }

  /** Hands what this run has added to the cache. */
  public void save() {
    LastRun run = run();
    if (run != null) {
      run.finish();
    }
  }

  /** The same, and has the cache write it, on another thread. */
  public void saveInBackground() {
    LastRun run = run();
    if (run != null) {
      run.saveInBackground();
    }
  }

  private synchronized @Nullable LastRun run() {
    return lastRun;
  }

  /** An edit can follow a result only to what is in memory, so what was taken on trust goes. */
  private void beginEdit() {
    save();
    memos.stop();
    if (lastRun != null && lastRun.wasReused()) {
      discardAnalysis();
    }
    lastRun = null;
    resumed = true;
  }

  private void discardAnalysis() {
    analysis = null;
    reports.clear();
  }

  MemoGraph memos() {
    return memos;
  }

  public Settings settings() {
    return settings;
  }

  public synchronized Digest fingerprint() {
    if (fingerprint == null) {
      fingerprint = settings.fingerprint(sources);
    }
    return fingerprint;
  }

  public Sources sources() {
    return sources;
  }

  /** The sources as any JDK and any plain class loader may see them. */
  public Sources sourcesAsShipped() {
    return sources.without(analysis().program().misplaced()).map(Input::withEveryVersion);
  }

  public ClassReports<M> reports() {
    return reports;
  }

  public List<MethodRef> dependents(MethodRef method) {
    if (!analysis().knowsDependencies()) {
      reports.all((done, total) -> {});
    }
    return analysis().dependents(method);
  }

  /** The verdict of a statement of a client's body; empty if it allocates nothing. */
  public Optional<StatementVerdicts.Match> verdict(SootMethod method, Stmt statement) {
    return StatementVerdicts.verdict(
        analysis().of(JimpleNames.method(method.getSignature())),
        installed(method.getSignature()),
        method,
        statement);
  }

  public RefinedBody<Stmt, Local> refine(Body body, boolean editsMeant) {
    ClientBody installed = installed(body.getMethodSignature());
    return RefinedBody.of(
        analysis().of(JimpleNames.method(body.getMethodSignature())),
        ClientBody.of(analysis(), body, editsMeant, installed),
        installed != null);
  }

  /** The body that a client has put in the place of a method's code, if any. */
  private @Nullable ClientBody installed(MethodSignature method) {
    return clientBodies.get(JimpleNames.method(method));
  }

  public void replaceClass(byte[] bytes) {
    beginEdit();
    String name = replace(bytes.clone());
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  public void replaceBody(Body body, boolean editsMeant) {
    beginEdit();
    ClientBody given =
        ClientBody.of(analysis(), body, editsMeant, installed(body.getMethodSignature()));
    MethodRef method = given.member().ref();
    ClientBody safe = given.safeToInstall(requireNonNull(analysis().classOf(method.owner())), body);
    replace(safe.assembly().bytes());
    clientBodies.put(method, safe);
  }

  public void removeClass(String name) {
    beginEdit();
    change(sources.without(entriesOf(name)));
    discardAnalysis();
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  /** The sources as they would be with other versions of some classes. */
  public Sources sourcesWith(Collection<byte[]> classFiles) {
    Sources changed = sources;
    for (byte[] bytes : classFiles) {
      changed = with(changed, entryFor(bytes.clone()));
    }
    return changed;
  }

  /** A new version of a class takes the place of the old. */
  private ClassEntry entryFor(byte[] bytes) {
    String name = parse(new ClassEntry(EDIT, EDIT, EDIT, bytes)).name();
    ClassFile old = analysis().classOf(name);
    String path = name + ".class";
    return old == null
        ? new ClassEntry(EDIT, path, path, bytes)
        : new ClassEntry(old.entry().input(), old.entry().entry(), path, bytes);
  }

  private Sources with(Sources before, ClassEntry entry) {
    String name = entry.expectedName();
    boolean reported =
        analysis().classOf(name) == null || analysis().program().reported().containsKey(name);
    return before.without(entriesOf(name)).with(entry, reported);
  }

  private String replace(byte[] bytes) {
    ClassEntry entry = entryFor(bytes);
    ClassFile file = parse(entry);
    // Should the attempt fail halfway, the next question starts afresh.
    Analysis kept = settings.claims().receivers().isEmpty() ? analysis() : null;
    change(with(sources, entry));
    Set<String> stale = null;
    try {
      stale = kept == null ? null : kept.absorb(file);
    } finally {
      if (stale == null) {
        discardAnalysis();
      }
    }
    if (stale != null) {
      reports.forget(stale);
    }
    return file.name();
  }

  private Predicate<ClassEntry> entriesOf(String name) {
    ClassFile known = analysis().classOf(name);
    String path = name + ".class";
    return entry -> entry.path().equals(path) || (known != null && entry.isAt(known.entry()));
  }

  private void change(Sources next) {
    sources = next;
    settings = settings.afterEdit();
    fingerprint = null;
    settings.reuse().counter().reset();
  }

  private ClassFile parse(ClassEntry entry) {
    try {
      return analysis().program().parse(entry);
    } catch (MalformedClassException e) {
      throw new IllegalArgumentException("the new class is refused: " + e.getMessage(), e);
    }
  }
}
