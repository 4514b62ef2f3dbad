package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.codec.Digest;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.signatures.MethodSignature;

/**
 * The present version of a program. Its classes are parsed only when a question needs them. Edits
 * must not overlap with anything else.
 */
final class Workspace {
  private static final String EDIT = "(edit)";

  private final Settings settings;
  private final Map<MethodRef, ClientBody> clientBodies = new HashMap<>();
  private Sources sources;
  private @Nullable Analysis analysis;
  private @Nullable Digest fingerprint;
  private boolean edited;

  Workspace(Sources sources, Settings settings) {
    this.sources = sources;
    this.settings = settings;
  }

  synchronized Analysis analysis() {
    if (analysis == null) {
      analysis = new Analysis(sources, settings);
    }
    return analysis;
  }

  synchronized Digest fingerprint() {
    if (fingerprint == null) {
      fingerprint = settings.fingerprint(sources);
    }
    return fingerprint;
  }

  Sources sources() {
    return sources;
  }

  boolean isEdited() {
    return edited;
  }

  MethodFacts<Stmt, Local> refine(Body body, Edits edits) {
    ClientBody installed = installed(body.getMethodSignature());
    return analysis().refine(ClientBody.of(analysis(), body, edits, installed), installed != null);
  }

  /** The body that a client has put in the place of a method's code, if any. */
  @Nullable ClientBody installed(MethodSignature method) {
    return clientBodies.get(MethodId.of(method).ref());
  }

  void replaceClass(byte[] bytes) {
    String name = replace(bytes.clone());
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  void replaceBody(Body body, Edits edits) {
    ClientBody given = ClientBody.of(analysis(), body, edits, installed(body.getMethodSignature()));
    MethodRef method = given.member().ref();
    ClientBody safe = given.safeToInstall(requireNonNull(analysis().classOf(method.owner())), body);
    replace(safe.assembly().bytes());
    clientBodies.put(method, safe);
  }

  void removeClass(String name) {
    change(sources.without(entriesOf(name)));
    analysis = null;
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  /** The sources as they would be with other versions of some classes. */
  Sources sourcesWith(Collection<byte[]> classFiles) {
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
    change(with(sources, entry));
    // Should the attempt fail halfway, the next question starts afresh.
    Analysis kept = analysis();
    analysis = null;
    analysis = kept.absorb(file) ? kept : null;
    return file.name();
  }

  private Predicate<ClassEntry> entriesOf(String name) {
    ClassFile known = analysis().classOf(name);
    String path = name + ".class";
    return entry -> entry.path().equals(path) || (known != null && entry.isAt(known.entry()));
  }

  private void change(Sources next) {
    sources = next;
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
