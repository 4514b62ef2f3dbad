package dev.moat.check;

import dev.moat.api.Allocation;
import dev.moat.api.AllocationSearch;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.check.rules.Duty;
import dev.moat.check.rules.Rules;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Checks that methods allocate nothing. To tell whether the optimiser would remove an allocation,
 * it optimises the classes on the way there and searches again.
 */
final class AllocationFreedom {
  private static final String REMOVABLE = "'moat optimize' removes this allocation";
  private static final String STAYS = "'moat optimize' does not remove this allocation";
  private static final String HANDLES =
      "a variable handle is free only if a final field has it from a factory of the JDK,"
          + " and the call has exactly its types";

  private final Programs programs;
  private final Rules rules;
  private final boolean optimized;
  private final Set<String> inputs;

  /** Prepares a check. For code that will be optimised, a removable allocation is a warning. */
  AllocationFreedom(Programs programs, Rules rules, boolean optimized) {
    this.programs = programs;
    this.rules = rules;
    this.optimized = optimized;
    this.inputs = Set.copyOf(programs.whole().structure().inputClasses());
  }

  /** Checks duties that agree on whether paths that only throw count. */
  List<Violation> check(List<Duty> duties, boolean throwingPaths) {
    if (duties.isEmpty()) {
      return List.of();
    }
    Map<Duty, List<Allocation>> found = new LinkedHashMap<>();
    AllocationSearch search = search(programs.of(throwingPaths), throwingPaths);
    duties.forEach(duty -> found.put(duty, search.under(duty.method())));
    found.values().removeIf(List::isEmpty);
    List<Violation> violations = new ArrayList<>();
    if (found.isEmpty()) {
      return violations;
    }
    try (Moat rewritten =
        programs
            .of(throwingPaths)
            .withClasses(
                Optimizer.preview(programs.whole(), classesOn(found.values()), Level.STANDARD))) {
      AllocationSearch after = search(rewritten, throwingPaths);
      found.forEach(
          (duty, allocations) -> {
            List<Allocation> left = after.under(duty.method());
            allocations.forEach(
                allocation ->
                    violations.add(
                        violation(duty, allocation, isGone(allocation, allocations, left))));
          });
    }
    return violations;
  }

  private AllocationSearch search(Moat moat, boolean throwingPaths) {
    return moat.allocations(
        rules::ignoresAllocation,
        method -> rules.trustsUnseen(method, throwingPaths),
        method -> rules.trustsUnseen(method, true));
  }

  private Set<String> classesOn(Collection<List<Allocation>> found) {
    return found.stream()
        .flatMap(List::stream)
        .flatMap(allocation -> allocation.steps().stream())
        .map(step -> step.position().method().className())
        .filter(inputs::contains)
        .collect(Collectors.toSet());
  }

  /**
   * Rewritten code has other offsets, and a call that was inlined has no step. So an allocation
   * counts as gone only if nothing that is left could be it: nothing of its type that shares a line
   * with it, and nothing new, such as an array that carries its fields.
   */
  private boolean isGone(Allocation allocation, List<Allocation> before, List<Allocation> left) {
    return left.stream()
        .noneMatch(
            other ->
                before.stream().noneMatch(old -> old.subject().equals(other.subject()))
                    || (other.subject().equals(allocation.subject())
                        && mayBe(other, allocation, before)));
  }

  private boolean mayBe(Allocation left, Allocation allocation, List<Allocation> before) {
    Predicate<Allocation> sameLine =
        old ->
            old.subject().equals(left.subject())
                && old.steps().stream()
                    .anyMatch(step -> onOneLine(step.position(), lastOwnStep(left)));
    return sameLine.test(allocation) || before.stream().noneMatch(sameLine);
  }

  private static boolean onOneLine(Position first, Position second) {
    return first.method().equals(second.method()) && Objects.equals(first.line(), second.line());
  }

  private Position lastOwnStep(Allocation allocation) {
    return allocation.steps().get(lastOwnIndex(allocation)).position();
  }

  private int lastOwnIndex(Allocation allocation) {
    int last = allocation.steps().size() - 1;
    while (last > 0
        && !inputs.contains(allocation.steps().get(last).position().method().className())) {
      last--;
    }
    return last;
  }

  private Violation violation(Duty duty, Allocation allocation, boolean removable) {
    boolean sure =
        allocation.kind() == Allocation.Kind.OBJECT || allocation.kind() == Allocation.Kind.LAMBDA;
    String deed =
        switch (allocation.kind()) {
          case OBJECT -> "allocates " + Names.brief(allocation.subject());
          case LAMBDA -> "allocates a lambda";
          case NATIVE_CODE ->
              "runs the native method " + Names.brief(allocation.subject()) + ", which may";
          case UNKNOWN_CODE ->
              "calls " + Names.brief(allocation.subject()) + ", which may run unknown code";
          case LIMIT -> "runs more code than can be followed";
        };
    Violation violation =
        Violation.of(
                Violation.Kind.NO_ALLOCATION,
                duty.method(),
                subject(allocation, Names::stable),
                allocation.steps().get(0).position(),
                Names.brief(duty.method()) + " must not allocate, but " + deed,
                allocation.steps())
            .knownInFormat1As(
                allocation.besideUnknown()
                    ? null
                    : subject(allocation, method -> method.className() + "#" + method.name()))
            .noting(duty.origin())
            .noting(Optional.of(HANDLES).filter(note -> isHandleAccess(allocation)))
            .noting(
                removable || sure ? Optional.of(removable ? REMOVABLE : STAYS) : Optional.empty());
    return removable && optimized ? violation.asWarning() : violation;
  }

  /**
   * What a library does inside changes with its version, so it goes by the method that is called.
   */
  private String subject(Allocation allocation, Function<MethodId, String> naming) {
    int last = lastOwnIndex(allocation);
    MethodId callee =
        last + 1 < allocation.steps().size()
            ? allocation.steps().get(last + 1).position().method()
            : allocation.callee();
    return (callee == null ? allocation.subject() : naming.apply(callee))
        + (last == 0 ? "" : "@" + naming.apply(lastOwnStep(allocation).method()));
  }

  private static boolean isHandleAccess(Allocation allocation) {
    return allocation.subject().startsWith("java.lang.invoke.VarHandle#");
  }
}
