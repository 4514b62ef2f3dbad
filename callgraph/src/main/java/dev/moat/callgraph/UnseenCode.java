package dev.moat.callgraph;

import com.google.common.collect.Lists;
import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.callgraph.world.Reachability;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassLoading;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which types may have a subtype that the program does not hold. */
public final class UnseenCode {
  private final Program program;
  private final Assumptions assumptions;
  private final @Nullable ClosedWorld closed;
  private final Supplier<List<ClassFile>> subclassers;

  /**
   * What the user says of the code that is not given.
   *
   * @param closedWorld that there is none
   * @param maySubclass that it may hold a library which subclasses at run time
   * @param trustsFields that reflection writes no field which shows no sign of it
   * @param entries that the program starts at these methods; empty if that is not said
   */
  public record Assumptions(
      boolean closedWorld,
      boolean maySubclass,
      boolean trustsFields,
      Set<MethodRef> entries,
      GivenReceivers receivers) {
    public static final Assumptions OPEN =
        new Assumptions(false, false, false, Set.of(), GivenReceivers.NONE);
  }

  public UnseenCode(Program program, Assumptions assumptions) {
    this.program = program;
    this.assumptions = assumptions;
    this.closed =
        assumptions.closedWorld() ? new ClosedWorld(program, assumptions.entries()) : null;
    this.subclassers =
        fact(
            "subclassers", this::findSubclassers, files -> Lists.transform(files, ClassFile::name));
  }

  /** The name of a memo here. A program with entry points also has an analysis without them. */
  public String memoName(String name) {
    return assumptions.entries().isEmpty() ? name : name + " from entries";
  }

  /** A {@link MemoGraph#fact} that may depend on the entry points. */
  public <V> Supplier<V> fact(String name, Supplier<V> computation, Function<V, ?> describe) {
    return program.memos().fact(memoName(name), computation, describe);
  }

  public Assumptions assumptions() {
    return assumptions;
  }

  /** Null in an open world. */
  public @Nullable ClosedWorld closedWorld() {
    return closed;
  }

  /** The classes that can define a class in the package of another, sorted. */
  public List<ClassFile> subclassers() {
    return subclassers.get();
  }

  /**
   * Whether an unseen class of a type's own package may extend it, and override all that it has.
   */
  boolean mayExtendInPackage(ClassFile file) {
    return !file.isFinal()
        && (program.isTainted(Types.packageOf(file.name()))
            || (subclassesAtRunTime()
                && file.permitted().isEmpty()
                && !program.isJdkClass(file.name())));
  }

  /** Whether an unseen class of another package may extend or implement a type directly. */
  boolean mayExtend(ClassFile file) {
    return mayName(file)
        && isVisible(file)
        && !file.isFinal()
        && file.permitted().isEmpty()
        && (file.isInterface() || subclassesAtRunTime() || file.hasInheritedConstructor());
  }

  /** Whether code outside the type's package and module can name it. */
  boolean isVisible(ClassFile file) {
    return file.isPublic()
        && (!program.isJdkClass(file.name())
            || program.jdk().isExported(Types.packageOf(file.name())));
  }

  /** Whether code may run that the program does not hold. */
  public boolean isOpen() {
    return closed == null || closed.breaches().letCodeIn();
  }

  /** Whether such code may have been compiled against a type. */
  public boolean mayName(ClassFile file) {
    return closed == null || closed.breaches().expose(file.name());
  }

  /** What the entry points reach; null if there are none, or they tell nothing. */
  public @Nullable Reachability reachability() {
    return closed == null ? null : closed.reachability();
  }

  /** False if the entry points are sure not to reach a method. */
  public boolean mayRun(MethodRef method) {
    Reachability reached = reachability();
    return reached == null || reached.reaches(method);
  }

  /** False if no code of a class outside the JDK can run. */
  public boolean mayRun(ClassFile file) {
    Reachability reached = reachability();
    return reached == null || reached.runsCodeOf(file.name());
  }

  /** Frameworks put a subclass in the package of its parent, and make it without a constructor. */
  public boolean subclassesAtRunTime() {
    return (assumptions.maySubclass() && isOpen())
        || !subclassers().isEmpty()
        || !program.absentFrameworks().isEmpty();
  }

  private List<ClassFile> findSubclassers() {
    return program
        .applicationClasses()
        .filter(file -> ClassLoading.of(file) == ClassLoading.INJECTS && mayRun(file))
        .sorted(Comparator.comparing(ClassFile::name))
        .toList();
  }
}
