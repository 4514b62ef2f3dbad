package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.edit.BodyAssembler;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;

/**
 * The present version of a program. Its classes are parsed only when a question needs them. Edits
 * must not overlap with anything else.
 */
final class Workspace {
  private static final String EDIT = "(edit)";

  private final Settings settings;
  private final Map<MethodRef, IdentityHashMap<Stmt, Integer>> clientBodies = new HashMap<>();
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

  /** The offset of a statement in a body that a client put in, or null for any other statement. */
  @Nullable Integer offsetOf(MethodRef method, Stmt statement) {
    IdentityHashMap<Stmt, Integer> offsets = clientBodies.get(method);
    return offsets == null ? null : offsets.get(statement);
  }

  boolean hasClientBody(MethodRef method) {
    return clientBodies.containsKey(method);
  }

  void replaceClass(byte[] bytes) {
    String name = replace(bytes.clone());
    clientBodies.keySet().removeIf(method -> method.owner().equals(name));
  }

  void replaceBody(Body body) {
    Member member = analysis().member(MethodId.of(body.getMethodSignature()));
    BodyAssembler.Assembly assembly =
        BodyAssembler.replace(
            requireNonNull(analysis().classOf(member.ref().owner())), member, body);
    replace(assembly.bytes());
    clientBodies.put(member.ref(), assembly.offsets());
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
    ClassFile file = ClassFile.trusted(entry);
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
    settings.reuse().tally().reset();
  }

  private static ClassFile parse(ClassEntry entry) {
    try {
      return ClassFile.checked(entry);
    } catch (MalformedClassException e) {
      throw new IllegalArgumentException("the new class is refused: " + e.getMessage(), e);
    }
  }
}
