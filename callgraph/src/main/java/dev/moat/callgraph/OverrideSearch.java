package dev.moat.callgraph;

import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Class hierarchy analysis: the methods that a virtual call may select at or below a type. */
final class OverrideSearch {
  /** Each method of a type is searched for in each of its subtypes. */
  static final int MAX_SUBTYPES = 2_000;

  private final Hierarchy hierarchy;
  private final UnseenCode unseen;
  private final Subtypes subtypes;
  private final BodySource bodies;
  private final Supplier<Set<String>> orphanedPackages;

  OverrideSearch(Hierarchy hierarchy, UnseenCode unseen, Subtypes subtypes, BodySource bodies) {
    this.hierarchy = hierarchy;
    this.unseen = unseen;
    this.subtypes = subtypes;
    this.bodies = bodies;
    this.orphanedPackages = unseen.fact("orphans", this::findOrphanedPackages, TreeSet::new);
  }

  /** Unknown if unseen code may be selected, or more than some number of methods. */
  Targets below(String type, Member resolved, int maxTargets) {
    List<Member> overrides = subtypes.overridesInPackage(resolved);
    return overrides == null
        ? searchSubtypes(type, resolved, maxTargets)
        : searchPackage(type, resolved, overrides, maxTargets);
  }

  /**
   * Only its own package can override a package-private method of the JDK. That spares reading the
   * whole JDK for the subclasses of a public class.
   */
  private Targets searchPackage(
      String type, Member resolved, List<Member> overrides, int maxTargets) {
    Member inherited = hierarchy.select(type, resolved);
    if (inherited == null) {
      return Targets.UNKNOWN;
    }
    Stream<Member> below =
        overrides.stream()
            .filter(method -> hierarchy.fit(method.ref().owner(), type) != Hierarchy.Fit.NO);
    List<MethodContext> contexts =
        Stream.concat(Stream.of(inherited), below)
            .filter(method -> !method.isAbstract())
            .map(method -> MethodContext.of(method.ref()))
            .distinct()
            .sorted()
            .toList();
    return contexts.size() > maxTargets ? Targets.UNKNOWN : new Targets(contexts, true);
  }

  private Targets searchSubtypes(String type, Member resolved, int maxTargets) {
    SortedSet<MethodContext> contexts = new TreeSet<>();
    Set<String> seen = new HashSet<>(Set.of(type));
    Deque<String> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      ClassFile file = hierarchy.program().find(pending.remove());
      Member selected = file == null ? null : hierarchy.select(file.name(), resolved);
      if (file == null || selected == null) {
        return Targets.UNKNOWN;
      }
      if (mayBeOverridden(file, selected)
          || (!selected.isFinal() && subtypes.below(file).proxied())) {
        // The model of an abstract method speaks for the implementations that cannot be seen.
        if (!resolved.isAbstract() || !bodies.isModelled(resolved.ref())) {
          return Targets.UNKNOWN;
        }
        contexts.add(MethodContext.of(resolved.ref()));
      }
      boolean inherited = selected.isFinal() || unseen.mayExtend(file);
      if (!selected.isAbstract() && (inherited || !file.isAbstract())) {
        contexts.add(MethodContext.of(selected.ref()));
      }
      if (contexts.size() > maxTargets) {
        return Targets.UNKNOWN;
      }
      if (!selected.isFinal()) {
        List<String> below = subtypes.below(file).names();
        if (seen.size() + below.size() > MAX_SUBTYPES) {
          return Targets.UNKNOWN;
        }
        below.stream().filter(seen::add).forEach(pending::add);
      }
    }
    return new Targets(List.copyOf(contexts), true);
  }

  boolean mayBeOverridden(ClassFile file, Member selected) {
    return !selected.isFinal()
        && (Hierarchy.isAboveArrays(file.name())
            || unseen.mayExtendInPackage(file)
            || ((selected.isInherited() || hasOrphans(selected)) && unseen.mayExtend(file)));
  }

  /** A class of the method's own package may override it from below a missing superclass. */
  private boolean hasOrphans(Member method) {
    return orphanedPackages.get().contains(Types.packageOf(method.ref().owner()));
  }

  private Set<String> findOrphanedPackages() {
    Program program = hierarchy.program();
    if (program.taintedPackages().isEmpty()) {
      return Set.of();
    }
    return program.ownClasses().stream()
        .filter(file -> !hierarchy.ancestry(file.name()).rooted())
        .map(file -> Types.packageOf(file.name()))
        .collect(Collectors.toSet());
  }
}
