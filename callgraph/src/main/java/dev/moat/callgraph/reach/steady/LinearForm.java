package dev.moat.callgraph.reach.steady;

import dev.moat.program.symbol.FieldRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;

/**
 * An integer as a weighted sum, without rounding or overflow.
 *
 * @param terms by {@link FieldPath} or {@link Mark}; none has the weight 0
 */
record LinearForm(Map<Object, Double> terms, double constant) {
  /** A bound of this size is there to prevent an overflow. */
  static final double HUGE = 1 << 29;

  private static final int MAX_FORMS = 16;
  private static final int MAX_STEPS = 200;

  /** What was done to a value that no sum can say. */
  enum Mark {
    /** It was rounded up to a power of two. */
    ROUNDED,
    /** It was cut down to a bound. */
    CAPPED,
    /** It was shifted by an unknown distance. */
    SHIFTED
  }

  /** One form for each way in which a value may be computed. */
  static List<LinearForm> of(List<Point> sources) {
    return new Evaluation().forms(sources);
  }

  static LinearForm of(Object term) {
    return new LinearForm(Map.of(term, 1.0), 0);
  }

  double weight(Object term) {
    return terms.getOrDefault(term, 0.0);
  }

  /** The sum of the weights of some paths. */
  double weightOf(Predicate<FieldPath> chosen) {
    return paths().filter(chosen).mapToDouble(this::weight).sorted().sum();
  }

  Stream<FieldPath> paths() {
    return terms.keySet().stream().filter(FieldPath.class::isInstance).map(FieldPath.class::cast);
  }

  LinearForm plus(LinearForm other, double factor) {
    Map<Object, Double> sum = new LinkedHashMap<>(terms);
    other.terms.forEach((term, weight) -> sum.merge(term, weight * factor, Double::sum));
    sum.values().removeIf(weight -> weight == 0);
    return new LinearForm(sum, constant + other.constant * factor);
  }

  private LinearForm times(double factor) {
    return new LinearForm(Map.of(), 0).plus(this, factor);
  }

  LinearForm marked(Mark mark) {
    return plus(of(mark), -1);
  }

  private boolean isConstant() {
    return terms.isEmpty();
  }

  private boolean isHuge() {
    return isConstant() && constant >= HUGE;
  }

  /** The weight of all fields and capacities. */
  double state() {
    return weightOf(path -> path.last() != null);
  }

  static List<LinearForm> combine(
      List<LinearForm> left, List<LinearForm> right, BinaryOperator<LinearForm> operation) {
    return left.stream()
        .flatMap(first -> right.stream().map(second -> operation.apply(first, second)))
        .distinct()
        .toList();
  }

  /** One evaluation. A loop is taken once. */
  private static final class Evaluation {
    private final Set<Point> open = new HashSet<>();
    private final Map<List<Point>, Point> chosen = new HashMap<>();
    private int steps;

    List<LinearForm> forms(List<Point> sources) {
      Map<Point, List<LinearForm>> ways = new LinkedHashMap<>();
      for (Point source : chosen.containsKey(sources) ? List.of(chosen.get(sources)) : sources) {
        if (open.add(source)) {
          ways.put(source, ++steps > MAX_STEPS ? opaque(source) : forms(source));
          open.remove(source);
        }
      }
      ways = SizeChoice.among(ways);
      List<LinearForm> all = ways.values().stream().flatMap(List::stream).distinct().toList();
      return all.size() > MAX_FORMS ? List.of(of(FieldPath.of(sources))) : all;
    }

    private List<LinearForm> forms(Point source) {
      Long literal = source.literal();
      if (literal != null) {
        return List.of(new LinearForm(Map.of(), literal));
      }
      int opcode = source.opcode();
      if (opcode >= Opcodes.I2L && opcode <= Opcodes.D2F) {
        return forms(source.operand(0));
      }
      if (source.isArithmetic()) {
        return function(source);
      }
      return switch (opcode) {
        case Opcodes.IADD, Opcodes.LADD, Opcodes.FADD, Opcodes.DADD ->
            binary(source, (left, right) -> left.plus(right, 1));
        case Opcodes.ISUB, Opcodes.LSUB -> binary(source, (left, right) -> left.plus(right, -1));
        case Opcodes.IMUL, Opcodes.LMUL, Opcodes.FMUL, Opcodes.DMUL ->
            binary(source, (left, right) -> product(source, left, right));
        case Opcodes.IDIV, Opcodes.LDIV ->
            binary(
                source,
                (left, right) ->
                    right.isConstant() && right.constant > 0
                        ? left.times(1 / right.constant)
                        : opaque(source).get(0));
        case Opcodes.ISHL, Opcodes.LSHL -> shifted(source, 2);
        case Opcodes.ISHR, Opcodes.LSHR, Opcodes.IUSHR, Opcodes.LUSHR -> shifted(source, 0.5);
        case Opcodes.IINC -> incremented(source);
        case Opcodes.LDC -> fraction(source);
        case Opcodes.GETFIELD, Opcodes.GETSTATIC -> loaded(source);
        default -> opaque(source);
      };
    }

    private static List<LinearForm> opaque(Point source) {
      return List.of(of(FieldPath.of(List.of(source))));
    }

    /** In {@code n + n / 2}, both {@code n} come from the same source. */
    private List<LinearForm> binary(Point source, BinaryOperator<LinearForm> operation) {
      List<Point> left = source.operand(0);
      List<Point> right = source.operand(1);
      if (left.size() < 2 || chosen.containsKey(left) || !Slice.behind(right).containsAll(left)) {
        return combine(forms(left), forms(right), operation);
      }
      List<LinearForm> all = new ArrayList<>();
      for (Point one : left) {
        chosen.put(left, one);
        all.addAll(combine(forms(left), forms(right), operation));
      }
      chosen.remove(left);
      return all;
    }

    private static LinearForm product(Point source, LinearForm left, LinearForm right) {
      if (left.isConstant()) {
        return right.times(left.constant);
      }
      return right.isConstant() ? left.times(right.constant) : opaque(source).get(0);
    }

    private List<LinearForm> shifted(Point source, double base) {
      if (Slice.behind(source.operand(1)).stream()
          .anyMatch(distance -> distance.called().endsWith("#numberOfLeadingZeros"))) {
        // 1 << 32 - zeros rounds up, and so does -1 >>> zeros; 1 << 31 - zeros rounds down.
        boolean up =
            forms(source.operand(1)).stream()
                .allMatch(distance -> distance.constant % Integer.SIZE == 0);
        return List.of(of(Mark.ROUNDED).times(up ? 1 : 0.5));
      }
      return binary(
          source,
          (value, distance) ->
              distance.isConstant()
                  ? value.times(Math.pow(base, distance.constant))
                  : value.marked(Mark.SHIFTED));
    }

    private List<LinearForm> incremented(Point source) {
      LinearForm step =
          new LinearForm(Map.of(), ((IincInsnNode) source.body().instruction(source.at())).incr);
      return forms(source.operand(0)).stream().map(form -> form.plus(step, 1)).toList();
    }

    private static List<LinearForm> fraction(Point source) {
      return ((LdcInsnNode) source.body().instruction(source.at())).cst instanceof Number number
          ? List.of(new LinearForm(Map.of(), number.doubleValue()))
          : opaque(source);
    }

    /** A field that the method has just written holds what it wrote. */
    private List<LinearForm> loaded(Point load) {
      FieldRef field = load.loaded();
      List<Point> stores =
          load.all().filter(store -> field != null && field.equals(store.stored())).toList();
      return stores.size() == 1
              && FieldPath.of(stores.get(0).holder()).equals(FieldPath.of(load.holder()))
              && load.body().graph().dominates(stores.get(0).at(), load.at())
          ? forms(stores.get(0).lastOperand())
          : opaque(load);
    }

    private List<LinearForm> function(Point call) {
      return switch (call.called().substring(call.called().indexOf('#') + 1)) {
        case "max" -> binary(call, Evaluation::larger);
        case "min" -> binary(call, Evaluation::smaller);
        case "addExact" -> binary(call, (left, right) -> left.plus(right, 1));
        case "multiplyExact" -> binary(call, (left, right) -> product(call, left, right));
        case "toIntExact", "ceil" -> forms(call.operand(0));
        case "highestOneBit" -> List.of(of(Mark.ROUNDED).times(0.5));
        default -> opaque(call);
      };
    }

    /** Either operand is a lower bound, so the more telling one is taken. */
    private static LinearForm larger(LinearForm left, LinearForm right) {
      return left.state() > right.state() || (left.state() == right.state() && right.isConstant())
          ? left
          : right;
    }

    private static LinearForm smaller(LinearForm left, LinearForm right) {
      if (left.isHuge() || right.isHuge()) {
        return left.isHuge() ? right : left;
      }
      return larger(left, right).marked(Mark.CAPPED);
    }
  }
}
