package dev.moat.callgraph.reach.steady;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * Lower bounds of the integers near some growth, given the length of the old storage. What is not
 * known is taken to be 0 or more.
 *
 * @param isCapacity tells the variables that hold that length
 * @param guards the branches that lead to the growth
 */
record LengthBounds(Predicate<FieldPath> isCapacity, int length, List<Branch> guards) {
  private static final int MAX_SOURCES = 200;
  private static final Set<Integer> DIVISIONS = Set.of(Opcodes.IDIV, Opcodes.ISHR, Opcodes.IUSHR);

  /** Whether the guards let storage of this length pass, as far as can be told. */
  boolean isPossible() {
    return guards.stream().noneMatch(this::fails);
  }

  double of(List<Point> sources) {
    return of(sources, new HashSet<>());
  }

  /** {@link SizeChoice} has checked that a size beside a multiple is taken only if it is more. */
  private double of(List<Point> sources, Set<Point> seen) {
    Long literal = sources.size() == 1 ? sources.get(0).literal() : null;
    if (literal != null) {
      return literal;
    }
    double multiple = Double.POSITIVE_INFINITY;
    double other = 0;
    for (Point source : sources) {
      if (source.at() >= 0 && Branch.before(source).stream().anyMatch(this::fails)) {
        continue;
      }
      List<LinearForm> forms = LinearForm.of(List.of(source));
      double bound = roundsEarly(source) ? 0 : forms.stream().mapToDouble(this::of).min().orElse(0);
      if (seen.size() < MAX_SOURCES && seen.add(source)) {
        bound = Math.max(bound, byOperands(source, seen));
      }
      if (forms.stream().anyMatch(form -> form.state() > 1)) {
        multiple = Math.min(multiple, bound);
      } else {
        other = Math.max(other, bound);
      }
    }
    return Math.floor(Double.isInfinite(multiple) ? other : Math.max(multiple, other));
  }

  /** A linear form does not round, but {@code 3 / 2 * 3} is 3. */
  private static boolean roundsEarly(Point source) {
    return (source.opcode() == Opcodes.IMUL || source.opcode() == Opcodes.ISHL)
        && Slice.behind(List.of(source)).stream()
            .anyMatch(part -> DIVISIONS.contains(part.opcode()));
  }

  /** A linear form keeps only one operand of {@code max}. */
  private double byOperands(Point source, Set<Point> seen) {
    DoubleBinaryOperator operation =
        switch (source.opcode()) {
          case Opcodes.IADD, Opcodes.LADD -> Double::sum;
          case Opcodes.IMUL, Opcodes.LMUL -> (left, right) -> left * right;
          case Opcodes.ISHL, Opcodes.LSHL -> (left, right) -> left * Math.pow(2, right);
          default ->
              switch (source.called()) {
                case "java/lang/Math#max" -> Math::max;
                case "java/lang/Math#min" -> Math::min;
                default -> null;
              };
        };
    if (operation != null) {
      return operation.applyAsDouble(of(source.operand(0), seen), of(source.operand(1), seen));
    }
    return source.opcode() == Opcodes.L2I || source.opcode() == Opcodes.I2L
        ? of(source.operand(0), seen)
        : 0;
  }

  /** Under {@code size >= items.length}, {@code 2 * size} is at least twice the length. */
  private double of(LinearForm form) {
    double bound = least(form);
    for (Branch guard : guards) {
      boolean equality = guard.relation() == Opcodes.IFEQ;
      List<LinearForm> surpluses =
          equality || guard.isOrdering() ? guard.surplus(false) : List.of();
      if (surpluses.size() != 1) {
        continue;
      }
      LinearForm surplus = surpluses.get(0);
      for (FieldPath path : known(surplus).paths().toList()) {
        double times = form.weight(path) / surplus.weight(path);
        if (equality || times > 0) {
          bound =
              Math.max(bound, least(form.plus(surplus, -times)) + (guard.isStrict() ? times : 0));
        }
      }
    }
    return bound;
  }

  private double least(LinearForm form) {
    LinearForm rest = known(form);
    return rest.terms().values().stream().allMatch(weight -> weight > 0)
        ? rest.constant()
        : Double.NEGATIVE_INFINITY;
  }

  private boolean fails(Branch branch) {
    return branch.surplus(false).stream()
        .map(this::known)
        .allMatch(
            surplus ->
                surplus.terms().isEmpty()
                    && switch (branch.relation()) {
                      case Opcodes.IFEQ -> surplus.constant() != 0;
                      case Opcodes.IFNE -> surplus.constant() == 0;
                      default -> surplus.constant() < (branch.isStrict() ? 1 : 0);
                    });
  }

  /** The form with the length in place of the capacity. */
  private LinearForm known(LinearForm form) {
    LinearForm rest = form;
    for (FieldPath path : form.paths().filter(isCapacity).toList()) {
      rest = rest.plus(new LinearForm(Map.of(path, 1.0), -length), -form.weight(path));
    }
    return rest;
  }
}
