package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.Range;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Turns a use that may meet several things into a test and a use for each, until every use knows
 * which field of which virtual object it means. The original stays for real objects and null, and
 * so does its null check.
 */
public final class Splitting {
  private static final int MAX_LOAD_CASES = 8;
  private static final int MAX_STORE_CASES = 4;

  private Splitting() {}

  public static boolean isNeeded(Use use, Classes classes) {
    return needsKindTest(use, classes) || needsIndexTest(use);
  }

  private static boolean needsKindTest(Use use, Classes classes) {
    return switch (use.role(classes)) {
      case ACCESS -> !use.isOnlyVirtual() || (use.kinds().size() > 1 && use.user().operand == null);
      case TOUCH -> !use.isOnlyVirtual();
      case COMPARISON -> use.opponent().isNull() ? use.mayBeReal() : !use.isOnlyVirtual();
      default -> false;
    };
  }

  /** Whether it is an array access whose index is not a constant within the bounds. */
  public static boolean needsIndexTest(Use use) {
    if (!use.isElementAccess() || use.position() != 0) {
      return false;
    }
    Integer index = use.user().input(1).intValue();
    return index == null || index < 0 || index >= use.kinds().get(0).fields().size();
  }

  public static void split(Use use, Classes classes) {
    if (!needsKindTest(use, classes)) {
      splitByIndex(use);
    } else if (Op.isBranch(use.user().opcode)) {
      splitComparison(use);
    } else {
      Snippet code = new Snippet(use.user());
      Block otherwise = code.whenKind(use.value(), use.kinds().get(0));
      code.give(code.repeat(use.user().inputs));
      code.resume(otherwise);
      code.give(code.repeat(use.user().inputs));
      code.replace();
    }
  }

  private static void splitComparison(Use use) {
    Node branch = use.user();
    Snippet code = new Snippet(branch);
    Block otherwise = code.whenKind(use.value(), use.kinds().get(0));
    compare(code, branch);
    code.resume(otherwise);
    compare(code, branch);
    List<Node> inputs = List.of(code.insert(Sort.INT), Node.of(0));
    branch.remove();
    branch.block().add(new Node(Opcodes.IF_ICMPNE, Sort.VOID, null, branch.origin, inputs));
  }

  private static void compare(Snippet code, Node branch) {
    Block fails = code.when(branch.opcode, branch.input(0), branch.input(1));
    code.give(Node.of(1));
    code.resume(fails);
    code.give(Node.of(0));
  }

  /** An index out of bounds is tried on a real array, which throws as the original did. */
  private static void splitByIndex(Use use) {
    Kind kind = use.kinds().get(0);
    int length = kind.fields().size();
    Node index = use.user().input(1);
    Range range = Range.of(index);
    long low = Math.max(range.low(), 0);
    long high = Math.min(range.high(), length - 1L);
    if (high - low >= (use.isStore() ? MAX_STORE_CASES : MAX_LOAD_CASES)) {
      throw new Refusal("it is indexed by a variable");
    }
    boolean inBounds = range.isWithin(new Range(0, length - 1L));
    Snippet code = new Snippet(use.user());
    List<Node> inputs = new ArrayList<>(use.user().inputs);
    for (long value = low; value <= high; value++) {
      inputs.set(1, Node.of((int) value));
      if (inBounds && value == high) {
        code.give(code.repeat(inputs));
      } else {
        Block otherwise = code.when(Opcodes.IF_ICMPEQ, index, inputs.get(1));
        code.give(code.repeat(inputs));
        code.resume(otherwise);
      }
    }
    if (!inBounds) {
      inputs.set(0, code.add(Op.NEW_ARRAY, Sort.REFERENCE, kind.type(), Node.of(length)).pin());
      inputs.set(1, index);
      if (use.isStore()) {
        inputs.set(2, Node.zero(inputs.get(2).sort));
      }
      code.repeat(inputs);
      code.fail();
    }
    code.replace();
  }
}
