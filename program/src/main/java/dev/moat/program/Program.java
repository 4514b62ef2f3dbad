package dev.moat.program;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.LambdaClass;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.ClassIndex;
import dev.moat.program.input.InputProblem;
import dev.moat.program.input.Jdk;
import dev.moat.program.input.MemberIndex;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.Probe;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.program.throwing.ThrowingPaths;
import java.util.Collection;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The inputs, the class path and the JDK as one set of classes. Thread-safe, except for {@link
 * #replaceCode}.
 *
 * <p>Every answer notes what it tells in the {@link MemoGraph}. One that tells of all classes makes
 * its reader depend on every edit, so a rule should ask by name, or through a {@link
 * MemoGraph#fact}.
 */
public final class Program {
  private final Jdk jdk;
  private final MemoGraph memos;
  private final OwnClasses own;
  private final ClassCatalog catalog;
  private final Hierarchy hierarchy;
  private final Memo<String, Optional<ClassFile>> loaded;
  private final Memo<String, Boolean> jdkClasses;
  private final UnknownClasses unknown;
  private final Probe tainted;
  private final Supplier<SortedMap<String, String>> absentFrameworks;
  private final @Nullable ThrowingPaths cut;

  /** Parses the class files of the sources. */
  public Program(Sources sources) {
    this(sources, false, new MemoGraph());
  }

  /** The same, perhaps with its {@link ThrowingPaths} cut. */
  public Program(Sources sources, boolean cutsThrowingPaths, MemoGraph memos) {
    this.memos = memos;
    this.hierarchy = new Hierarchy(this, memos);
    this.loaded = new Memo<>(memos);
    this.jdkClasses = new Memo<>(memos);
    this.cut = cutsThrowingPaths ? new ThrowingPaths(this::find, memos) : null;
    this.jdk = sources.jdk();
    this.own = new OwnClasses(sources, memos);
    this.catalog = own.catalog;
    if (cut != null) {
      catalog.seeThrough(cut);
    }
    this.unknown = memos.untracked(() -> new UnknownClasses(catalog, jdk, this::find));
    this.tainted = new Probe(memos, "tainted", null, (pkg, none) -> MemoGraph.hash(isTainted(pkg)));
    this.absentFrameworks =
        memos.fact(
            "absent frameworks",
            () -> Collections.unmodifiableSortedMap(unknown.absentFrameworks),
            Object::toString);
  }

  /**
   * Swaps in a version of a trusted class that differs from it only inside method bodies.
   *
   * @return the version that it replaced; null if it differs in more, and nothing was changed
   */
  public @Nullable ClassFile replaceCode(ClassFile file) {
    ClassFile old = catalog.trusted.get(file.name());
    if (old == null
        || cut != null
        || jdk.find(file.name()) != null
        || !old.entry().isAt(file.entry())
        || !old.looksLike(file)
        || !unknown.missingFrom(old).equals(unknown.missingFrom(file))) {
      return null;
    }
    own.replace(old, file);
    loaded.remove(file.name());
    hierarchy.forget(file.name());
    return old;
  }

  /** What cuts its code; null for the program as it is written. */
  public @Nullable ThrowingPaths cut() {
    return cut;
  }

  public Hierarchy hierarchy() {
    return hierarchy;
  }

  public MemoGraph memos() {
    return memos;
  }

  public Jdk jdk() {
    return jdk;
  }

  /** The class of a name, or null if it is missing or distrusted. */
  public @Nullable ClassFile find(String name) {
    Optional<ClassFile> known = loaded.find(name);
    return (known != null ? known : loaded.compute(name, () -> Optional.ofNullable(load(name))))
        .orElse(null);
  }

  private @Nullable ClassFile load(String name) {
    own.probes.readOutline(name);
    ClassFile trusted = catalog.trusted.get(name);
    if (trusted != null || catalog.distrusted.contains(name)) {
      return trusted;
    }
    String host = Lambda.hostOf(name);
    if (host != null) {
      Lambda lambda = lambda(name);
      return lambda == null ? null : LambdaClass.spin(lambda, requireNonNull(find(host)));
    }
    ClassEntry entry = Types.isArray(name) ? null : jdk.find(name);
    ClassFile file = entry == null ? null : ClassFile.trusted(entry, catalog.parsedCode);
    return file == null || cut == null ? file : file.through(cut);
  }

  /** Reads a class that may join the program. */
  public ClassFile parse(ClassEntry entry) throws MalformedClassException {
    return ClassFile.checked(entry, catalog.parsedCode);
  }

  /** The lambda that a spun class stands for, or null for any other class. */
  public @Nullable Lambda lambda(String className) {
    String host = Lambda.hostOf(className);
    ClassFile file = host == null ? null : find(host);
    return file == null ? null : file.traits().lambdas().get(className);
  }

  /** The declaration of exactly this method, without looking at supertypes. */
  public @Nullable Member declaration(MethodRef method) {
    ClassFile file = find(method.owner());
    return file == null ? null : file.method(method);
  }

  /** The classes of the inputs by name, distrusted ones included if they could be read. */
  public SortedMap<String, ClassFile> reported() {
    return ofEverything(Collections.unmodifiableSortedMap(catalog.reported));
  }

  /** One of them; null if no input has a class of the name. */
  public @Nullable ClassFile reported(String name) {
    own.probes.readOutline(name);
    return catalog.reported.get(name);
  }

  /** The trusted classes of the inputs and the class path. */
  public Collection<ClassFile> ownClasses() {
    return ofEverything(Collections.unmodifiableCollection(catalog.trusted.values()));
  }

  /** Whether a class belongs to the JDK, even if its module is an input. */
  public boolean isJdkClass(String name) {
    Boolean known = jdkClasses.find(name);
    return known != null ? known : jdkClasses.compute(name, () -> standsInJdk(name));
  }

  private boolean standsInJdk(String name) {
    own.probes.readOutline(name);
    return own.isJdkClass(name);
  }

  /** Whether a class, or the one that makes a lambda, is trusted and no part of the JDK. */
  public boolean isApplicationClass(String name) {
    return !isJdkClass(Lambda.hostOrSelf(name));
  }

  public Stream<ClassFile> applicationClasses() {
    return ownClasses().stream().filter(file -> !isJdkClass(file.name()));
  }

  /** Which of the application's classes name which members. */
  public MemberIndex memberIndex() {
    return own.members();
  }

  /** Who extends and who mentions what, in one package of the JDK. */
  public ClassIndex jdkIndex(String pkg) {
    return jdk.index(pkg, memos.store());
  }

  /** The classes of the inputs and the class path that extend or implement a type directly. */
  public SortedSet<String> directSubtypes(String type) {
    return own.directSubtypes(type);
  }

  /** At least those of them that hold a literal of a type or make a lambda of it. */
  public SortedSet<String> mentioning(String type) {
    return own.mentioning(type);
  }

  /** Whether a package has just the classes that the JDK gives it. */
  public boolean isLeftToJdk(String pkg) {
    return jdk.reserves(pkg) && !isTainted(pkg) && !catalog.modularPackages.contains(pkg);
  }

  /** Whether a package may hold a class which is unread, distrusted or missing. */
  public boolean isTainted(String pkg) {
    tainted.read(pkg, 0);
    return unknown.taintedPackages.contains(pkg);
  }

  /** All such packages. */
  public Set<String> taintedPackages() {
    return ofEverything(Collections.unmodifiableSet(unknown.taintedPackages));
  }

  /** What may be loaded at run time though its code is not known, each with the cause. */
  public SortedMap<String, String> unknownClasses() {
    return ofEverything(Collections.unmodifiableSortedMap(unknown.causes));
  }

  /** The subclassing frameworks that the inputs use and the program lacks, each with one user. */
  public SortedMap<String, String> absentFrameworks() {
    return absentFrameworks.get();
  }

  /** The entries that the inputs need, but hold only where a plain class loader does not look. */
  public Predicate<ClassEntry> misplaced() {
    return ofEverything(catalog.misplaced());
  }

  public MissingClasses missing() {
    return ofEverything(unknown.missing);
  }

  public Set<InputProblem> problems() {
    return ofEverything(Collections.unmodifiableSet(unknown.problems));
  }

  /** Why entries of the inputs count as unknown code. */
  public Set<InputProblem> unreadable() {
    return ofEverything(Collections.unmodifiableSet(catalog.inputProblems));
  }

  private <V> V ofEverything(V answer) {
    memos.readEverything();
    return answer;
  }
}
