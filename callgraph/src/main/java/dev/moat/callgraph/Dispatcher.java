package dev.moat.callgraph;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the targets of virtual calls, from the exact class of the receiver or from its type. */
public final class Dispatcher {
  public static final MethodRef CLONE =
      new MethodRef(Types.OBJECT, "clone", "()Ljava/lang/Object;");

  private static final int MAX_TARGETS = 8;
  private static final int MAX_JOINED_TARGETS = 200;

  private final Hierarchy hierarchy;
  private final UnseenCode unseen;
  private final Subtypes subtypes;
  private final BodySource bodies;
  private final Memo<MethodContext, Targets> byClass;
  private final Memo<MethodContext, Targets> byType;
  private final OverrideSearch overrides;
  private final Specialisation specialisation;

  public Dispatcher(Hierarchy hierarchy, UnseenCode unseen, BodySource bodies) {
    this.hierarchy = hierarchy;
    this.unseen = unseen;
    this.subtypes = new Subtypes(hierarchy.program(), unseen);
    this.bodies = bodies;
    this.overrides = new OverrideSearch(hierarchy, unseen, subtypes, bodies);
    this.specialisation = new Specialisation(hierarchy, unseen, bodies);
    this.byClass = new Memo<>(hierarchy.program().memos());
    this.byType = new Memo<>(hierarchy.program().memos());
  }

  public Hierarchy hierarchy() {
    return hierarchy;
  }

  public Doubts doubts() {
    return new Doubts(this, overrides, unseen, subtypes, bodies);
  }

  /** The one target, or none, of a call on an object of an exact class. */
  public Targets onClass(String exact, MethodRef method) {
    MethodContext key = new MethodContext(method, exact);
    Targets known = byClass.find(key);
    return known != null ? known : byClass.compute(key, () -> select(exact, method));
  }

  /** The targets of a call on any object of a type. */
  public Targets onType(String type, MethodRef method) {
    MethodContext key = new MethodContext(method, type);
    Targets known = byType.find(key);
    return known != null
        ? known
        : byType.compute(key, () -> search(narrower(type, method), method));
  }

  /** The same, but more targets than are worth following one by one are joined in one context. */
  public Targets joinedOnType(String type, MethodRef method) {
    Targets few = onType(type, method);
    Member resolved = few.known() ? null : hierarchy.resolve(method);
    if (resolved == null || resolved.isStatic()) {
      return few;
    }
    MethodContext join = new MethodContext(resolved.ref(), null, narrower(type, method));
    return joined(join).known() ? Targets.of(join) : few;
  }

  /** The targets that a joined context stands for. Those of the JDK's types would be too costly. */
  public Targets joined(MethodContext join) {
    String type = requireNonNull(join.joinedBelow());
    if (!hierarchy.program().isApplicationClass(type)) {
      return Targets.UNKNOWN;
    }
    return byType.get(
        join,
        () ->
            overrides.below(
                type, requireNonNull(hierarchy.resolve(join.method())), MAX_JOINED_TARGETS));
  }

  /**
   * The same as {@link #onType}, but never with a method whose model only stands in for unseen
   * overrides.
   */
  public Targets implementations(String type, MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    boolean mayStandIn =
        resolved != null
            && !resolved.isStatic()
            && !resolved.isPrivate()
            && exactClass(type) == null
            && bodies.givesAllAway(resolved.ref());
    return mayStandIn
        ? overrides.below(narrower(type, method), requireNonNull(resolved), MAX_TARGETS)
        : onType(type, method);
  }

  /** The targets of a call on objects of some exact classes. Only a few are specialised. */
  public Targets onClasses(List<String> classes, MethodRef method) {
    SortedSet<MethodContext> contexts = new TreeSet<>();
    for (String exact : classes) {
      Targets targets = onClass(exact, method);
      if (!targets.known()) {
        return targets;
      }
      contexts.addAll(targets.contexts());
    }
    return new Targets(
        contexts.size() <= MAX_TARGETS
            ? List.copyOf(contexts)
            : contexts.stream()
                .map(target -> MethodContext.of(target.method()))
                .distinct()
                .toList(),
        true);
  }

  /**
   * The concrete classes and lambdas that are seen at or below a type outside the JDK, sorted.
   * Empty if there are more than some number.
   */
  public List<String> seenClasses(String type, int max) {
    return hierarchy.program().isApplicationClass(type) ? concreteClasses(type, max) : List.of();
  }

  /** The same below any type that no array has. */
  List<String> concreteClasses(String type, int max) {
    SortedSet<String> classes = new TreeSet<>();
    Set<String> seen = new HashSet<>(Set.of(type));
    Deque<String> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      ClassFile file = hierarchy.program().find(pending.remove());
      if (file == null
          || Hierarchy.isAboveArrays(file.name())
          || seen.size() > OverrideSearch.MAX_SUBTYPES) {
        return List.of();
      }
      if (!file.isAbstract() && classes.add(file.name()) && classes.size() > max) {
        return List.of();
      }
      List<String> below = directSubtypes(file);
      if (below.size() > OverrideSearch.MAX_SUBTYPES) {
        return List.of();
      }
      below.stream().filter(seen::add).forEach(pending::add);
    }
    return List.copyOf(classes);
  }

  /** The classes, interfaces and lambdas that are seen right below a type, sorted. */
  public List<String> directSubtypes(ClassFile file) {
    return subtypes.below(file).names();
  }

  /** The verifier checks class types but not interface types, so only a class narrows a call. */
  String narrower(String type, MethodRef method) {
    ClassFile file = hierarchy.program().find(type);
    boolean narrows =
        file != null
            && !file.isInterface()
            && hierarchy.fit(type, method.owner()) == Hierarchy.Fit.YES;
    return narrows ? type : method.owner();
  }

  private Targets select(String exact, MethodRef method) {
    if (hierarchy.fit(exact, method.owner()) == Hierarchy.Fit.NO) {
      return Targets.NONE;
    }
    Member resolved = hierarchy.resolve(method);
    Member selected = resolved == null ? null : hierarchy.select(exact, resolved);
    if (selected == null) {
      return Targets.UNKNOWN;
    }
    return selected.isAbstract() || selected.isStatic()
        ? Targets.NONE
        : Targets.of(context(selected, exact));
  }

  private Targets search(String type, MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    if (resolved == null || resolved.isStatic()) {
      return Targets.UNKNOWN;
    }
    if (resolved.isPrivate() || resolved.isFinal()) {
      return Targets.of(context(resolved, exactClass(type)));
    }
    if (exactClass(type) != null) {
      return onClass(type, method);
    }
    Targets found = overrides.below(type, resolved, MAX_TARGETS);
    // No override can do worse than give everything away, and the model names a more telling route.
    return !found.known() && bodies.givesAllAway(resolved.ref())
        ? Targets.of(MethodContext.of(resolved.ref()))
        : found;
  }

  /** The type itself if it can have no subtypes that matter to a call, and otherwise null. */
  public @Nullable String exactClass(String type) {
    ClassFile file = hierarchy.program().find(type);
    return Types.isArray(type) || (file != null && file.isFinal()) ? type : null;
  }

  /** A method, specialised to the class of its receiver if that is known and would tell it more. */
  MethodContext context(Member member, @Nullable String exact) {
    MethodRef method = member.ref();
    boolean gains =
        exact != null && !exact.equals(exactClass(method.owner())) && specialisation.pays(method);
    return new MethodContext(method, gains ? exact : null);
  }

  /** Whether, after the code of a class has changed, the same methods are still specialised. */
  public boolean specialisesAsBefore(String editedClass) {
    return specialisation.isAsBefore(editedClass);
  }
}
