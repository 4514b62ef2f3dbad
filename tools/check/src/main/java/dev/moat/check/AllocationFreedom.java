package dev.moat.check;

import dev.moat.api.Allocation;
import dev.moat.api.AllocationPolicy;
import dev.moat.api.AllocationSearch;
import dev.moat.api.ExcusedAllocation;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.check.rules.Declarations;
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
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Checks that methods allocate nothing. To tell whether the optimiser would remove an allocation,
 * it optimises the classes on the way there and searches again.
 */
final class AllocationFreedom {
  private static final String REMOVABLE = "'moat optimize' removes this allocation";
  private static final String STAYS = "'moat optimize' does not remove this allocation";
  private static final String FINAL_FIELDS = "a final field holds what its class stores in it";
  private static final String OTHER_FIELDS =
      "in the steady state, reflection writes no field that shows no sign of it";

  private final Moat moat;
  private final Rules rules;
  private final boolean optimized;
  private final AllocationWords words;
  private final List<Exemption> excused = new ArrayList<>();
  private final SortedSet<String> assumptions = new TreeSet<>();

  /** Prepares a check. For code that will be optimised, a removable allocation is a warning. */
  AllocationFreedom(Moat moat, Declarations declarations, Rules rules, boolean optimized) {
    this.moat = moat;
    this.rules = rules;
    this.optimized = optimized;
    this.words = new AllocationWords(declarations);
  }

  List<Violation> check(List<Duty> duties) {
    List<Violation> violations = new ArrayList<>();
    duties.stream()
        .collect(
            Collectors.groupingBy(
                duty -> duty.rule().reach(), LinkedHashMap::new, Collectors.toList()))
        .forEach((reach, alike) -> check(alike, rules.allocationPolicy(reach), violations));
    return violations;
  }

  /** What the checks so far have excused. */
  List<Exemption> excused() {
    return excused;
  }

  List<String> assumptions() {
    return List.copyOf(assumptions);
  }

  private void check(List<Duty> duties, AllocationPolicy policy, List<Violation> violations) {
    Map<Duty, List<Allocation>> found = new LinkedHashMap<>();
    AllocationSearch search = moat.allocations(policy);
    for (Duty duty : duties) {
      found.put(duty, search.under(duty.method()));
      for (ExcusedAllocation rare : search.excused(duty.method())) {
        excused.add(new Exemption(duty.method(), rare.path().get(0), rare.kind(), rare.subject()));
      }
    }
    if (search.restsOnFields()) {
      assumptions.add(FINAL_FIELDS);
    }
    if (policy.steadyState()) {
      assumptions.add(OTHER_FIELDS);
    }
    found.values().removeIf(List::isEmpty);
    if (found.isEmpty()) {
      return;
    }
    try (Moat rewritten =
        moat.withClasses(Optimizer.preview(moat, classesOn(found.values()), Level.STANDARD))) {
      AllocationSearch after = rewritten.allocations(policy);
      found.forEach(
          (duty, allocations) -> {
            List<Allocation> left = after.under(duty.method());
            allocations.forEach(
                allocation ->
                    violations.add(
                        violation(duty, allocation, isGone(allocation, allocations, left))));
          });
    }
  }

  private Set<String> classesOn(Collection<List<Allocation>> found) {
    return found.stream()
        .flatMap(List::stream)
        .flatMap(allocation -> allocation.steps().stream())
        .map(step -> step.position().method())
        .filter(words::isInput)
        .map(MethodId::className)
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
    return allocation.steps().get(words.lastOwnIndex(allocation)).position();
  }

  private Violation violation(Duty duty, Allocation allocation, boolean removable) {
    boolean sure =
        allocation.kind() == Allocation.Kind.OBJECT || allocation.kind() == Allocation.Kind.LAMBDA;
    Violation violation =
        words
            .violation(duty, allocation)
            .noting(
                removable || sure ? Optional.of(removable ? REMOVABLE : STAYS) : Optional.empty());
    return removable && optimized ? violation.asWarning() : violation;
  }
}
