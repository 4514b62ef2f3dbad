package dev.moat.effects.identity;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * What is taken to be true on the current path of a symbolic execution, and the paths that are
 * left. Each path is executed from the start, so no frame is ever copied.
 */
final class PathConditions {
  /** The paths still to be executed, each as the conditions that lead to it. */
  private final Deque<Map<Symbolic, Boolean>> pending = new ArrayDeque<>();

  private Map<Symbolic, Boolean> current = new HashMap<>();

  /** Turns to a path that has not been executed; false if there is none. */
  boolean nextPath() {
    if (pending.isEmpty()) {
      return false;
    }
    current = pending.pop();
    return true;
  }

  /** Takes one side of a condition, and leaves the other for later. */
  boolean decide(String test, Symbolic... operands) {
    Symbolic condition = new Symbolic(1, test, List.of(operands));
    Boolean known = current.get(condition);
    if (known == null) {
      Map<Symbolic, Boolean> other = new HashMap<>(current);
      other.put(condition, true);
      pending.push(other);
      current.put(condition, false);
    }
    return Boolean.TRUE.equals(known);
  }

  /** Whether a jump is taken on this path. Pops its operands. */
  boolean jumps(int opcode, Frame<Symbolic> frame) {
    if (opcode == Opcodes.GOTO) {
      return true;
    }
    Symbolic top = frame.pop();
    return switch (opcode) {
      case Opcodes.IFNULL -> isNull(top);
      case Opcodes.IFNONNULL -> !isNull(top);
      case Opcodes.IF_ACMPEQ -> isSame(frame.pop(), top);
      case Opcodes.IF_ACMPNE -> !isSame(frame.pop(), top);
      default ->
          opcode <= Opcodes.IFLE
              ? holds(opcode, top, Symbolic.of(0))
              : holds(opcode - Opcodes.IF_ICMPEQ + Opcodes.IFEQ, frame.pop(), top);
    };
  }

  private boolean holds(int test, Symbolic left, Symbolic right) {
    int order = order(left, right);
    return switch (test) {
      case Opcodes.IFEQ -> order == 0;
      case Opcodes.IFNE -> order != 0;
      case Opcodes.IFLT -> order < 0;
      case Opcodes.IFGE -> order >= 0;
      case Opcodes.IFGT -> order > 0;
      default -> order <= 0;
    };
  }

  private int order(Symbolic left, Symbolic right) {
    Integer first = left.literal();
    Integer second = right.literal();
    if (first != null && second != null) {
      return first.compareTo(second);
    }
    if (left.equals(right) || decide("==", left, right)) {
      return 0;
    }
    return decide("<", left, right) ? -1 : 1;
  }

  private boolean isSame(Symbolic left, Symbolic right) {
    return left.equals(right) || decide("==", left, right);
  }

  private boolean isNull(Symbolic value) {
    boolean exists = value.isTwin() || value.operator() instanceof Type;
    return value.equals(Symbolic.NULL) || (!exists && decide("null", value));
  }

  /** The twins have the same class and the same fields. */
  Symbolic dereference(Symbolic value) {
    if (isNull(value)) {
      throw new Refuted("may throw on a null field");
    }
    return value.isTwin() ? Symbolic.SELF : value;
  }
}
