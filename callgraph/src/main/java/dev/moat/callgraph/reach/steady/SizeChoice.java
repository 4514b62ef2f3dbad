package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;

/**
 * A choice between sizes, one of which is a multiple of the old. The others must not be able to
 * take its place for good.
 *
 * <pre>{@code
 * n = a.length * 2; if (n < need) { n = need; }  // only ever more
 * n = a.length == 0 ? 8 : a.length * 2;          // only at first
 * n = a.length * 2; if (n > 64) { n = 64; }      // capped
 * }</pre>
 *
 * @param multiples the sources that multiply
 */
record SizeChoice(List<Point> multiples, Set<FieldPath> multiplied) {
  private static final int MAX_OPERATIONS = 2;

  /**
   * The ways to a size, less those against overflow, and with the doubtful ones marked as capped.
   */
  static Map<Point, List<LinearForm>> among(Map<Point, List<LinearForm>> ways) {
    List<Point> multiples =
        ways.keySet().stream()
            .filter(
                source ->
                    requireNonNull(ways.get(source)).stream().anyMatch(form -> form.state() > 1))
            .toList();
    if (multiples.isEmpty()) {
      return ways;
    }
    SizeChoice choice =
        new SizeChoice(
            multiples,
            multiples.stream()
                .flatMap(source -> requireNonNull(ways.get(source)).stream())
                .flatMap(LinearForm::paths)
                .collect(Collectors.toSet()));
    Map<Point, List<LinearForm>> left = new LinkedHashMap<>();
    ways.forEach(
        (source, forms) -> {
          if (multiples.contains(source)) {
            left.put(source, forms);
          } else if (!fearsOverflow(source)) {
            left.put(
                source,
                choice.isHarmless(source)
                    ? forms
                    : forms.stream().map(form -> form.marked(LinearForm.Mark.CAPPED)).toList());
          }
        });
    return left;
  }

  /** Such a method has other sizes for when a multiple would be too large for an array. */
  private static boolean fearsOverflow(Point source) {
    return source
        .all()
        .map(Point::literal)
        .anyMatch(value -> value != null && value >= LinearForm.HUGE);
  }

  private boolean isHarmless(Point other) {
    if (isOld(List.of(other)) || multiples.stream().anyMatch(SizeChoice::fearsOverflow)) {
      return true;
    }
    // Where a variable is copied, nothing shows on which side of a test that happens.
    List<Branch> guards = new ArrayList<>(other.at() < 0 ? List.of() : Branch.before(other));
    multiples.stream()
        .filter(multiple -> multiple.at() >= 0)
        .forEach(multiple -> guards.removeAll(Branch.before(multiple)));
    boolean isLiteral = other.literal() != null;
    if (guards.stream().anyMatch(guard -> isLiteral ? isSmall(guard) : isBelow(guard, other))) {
      return true;
    }
    return !isLiteral
        && guards.stream().noneMatch(guard -> isBelow(guard.opposite(), other))
        && multiples.stream()
            .flatMap(multiple -> Branch.in(multiple).stream())
            .anyMatch(branch -> isBelow(branch, other));
  }

  /** Whether the old size, or its multiple, is found to be zero or less than something. */
  private boolean isSmall(Branch guard) {
    List<Point> size = guard.isOrdering() ? guard.lesser() : guard.side(0);
    return guard.relation() != Opcodes.IFNE
        && (isOld(size)
            || !Collections.disjoint(size, multiples)
            || multiplied.contains(FieldPath.of(size).then(FieldPath.LENGTH)));
  }

  /** Whether a branch finds the multiple to be less than another size. */
  private boolean isBelow(Branch branch, Point other) {
    return branch.isOrdering()
        && !Collections.disjoint(branch.lesser(), multiples)
        && branch.greater().stream().anyMatch(side -> isSame(side, other, MAX_OPERATIONS));
  }

  private static boolean isSame(Point first, Point second, int operations) {
    if (first.literal() != null || first.loaded() != null || first.equals(second)) {
      return first.literal() != null
          ? Objects.equals(first.literal(), second.literal())
          : FieldPath.of(List.of(first)).equals(FieldPath.of(List.of(second)));
    }
    return operations > 0
        && first.opcode() == second.opcode()
        && first.operandCount() == 2
        && !first.isCall()
        && IntStream.of(0, 1)
            .allMatch(
                i ->
                    first.operand(i).size() == 1
                        && second.operand(i).size() == 1
                        && isSame(
                            first.operand(i).get(0), second.operand(i).get(0), operations - 1));
  }

  private boolean isOld(List<Point> size) {
    return multiplied.contains(FieldPath.of(size));
  }
}
