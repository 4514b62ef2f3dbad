package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.GivenReceivers;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.edit.JimpleNames;
import dev.moat.program.input.ClassEntry;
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
 * @param <M> the form in which a report has the result for one method
 */
public final class Workspace<M> {
  private static final String EDIT = "(edit)";

  private final Map<MethodRef, ClientBody> clientBodies = new HashMap<>();
  private final ClassReports<M> reports;
  private Settings settings;
  private Sources sources;
  private @Nullable Analysis analysis;
  private @Nullable Digest fingerprint;
  private boolean edited;

  public Workspace(Sources sources, Settings settings, BiFunction<Analysis, Member, M> analyze) {
    this.reports = new ClassReports<>(settings.threads(), analyze);
    this.sources = sources;
    this.settings = settings;
  }

  public synchronized Analysis analysis() {
    if (analysis == null) {
      reports.clear();
      analysis = new Analysis(sources, settings);
    }
    return analysis;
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

  public boolean isEdited() {
    return edited;
  }

  /** Analyses every method of the inputs. */
  public ClassReports.Results<M> report(ClassReports.Listener progress) {
    return reports.all(analysis(), progress);
  }

  public List<MethodRef> dependents(MethodRef method) {
    if (!analysis().knowsDependencies()) {
      report((done, total) -> {});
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

  public Analysis.Refined<Stmt, Local> refine(Body body, boolean editsMeant) {
    ClientBody installed = installed(body.getMethodSignature());
    return analysis()
        .of(JimpleNames.method(body.getMethodSignature()))
        .refine(ClientBody.of(analysis(), body, editsMeant, installed), installed != null);
  }

  /** The body that a client has put in the place of a method's code, if any. */
  private @Nullable ClientBody installed(MethodSignature method) {
    return clientBodies.get(JimpleNames.method(method));
  }

  public void replaceClass(byte[] bytes) {
    String name = replace(bytes.clone());
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  public void replaceBody(Body body, boolean editsMeant) {
    ClientBody given =
        ClientBody.of(analysis(), body, editsMeant, installed(body.getMethodSignature()));
    MethodRef method = given.member().ref();
    ClientBody safe = given.safeToInstall(requireNonNull(analysis().classOf(method.owner())), body);
    replace(safe.assembly().bytes());
    clientBodies.put(method, safe);
  }

  public void removeClass(String name) {
    change(sources.without(entriesOf(name)));
    analysis = null;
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
    Analysis kept = settings.receivers().isEmpty() ? analysis() : null;
    change(with(sources, entry));
    analysis = null;
    Set<String> stale = kept == null ? null : kept.absorb(file);
    if (stale != null) {
      reports.forget(stale);
      analysis = kept;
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
    settings = settings.with(settings.entries(), GivenReceivers.NONE);
    fingerprint = null;
    edited = true;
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
