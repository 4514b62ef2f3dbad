package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.IntRange;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Splits a use that may see several kinds or indexes into a test and a copy for each, until every
 * use knows which field of which virtual object it means. The original stays for real objects and
 * null, and so does its null check.
 */
public final class UseSplitting {
  private static final int MAX_LOAD_CASES = 8;
  private static final int MAX_STORE_CASES = 4;

  private UseSplitting() {}

  public static boolean isNeeded(Use use, Classes classes) {
    return needsKindTest(use, classes) || needsIndexTest(use);
  }

  private static boolean needsKindTest(Use use, Classes classes) {
    return switch (use.role(classes)) {
      case ACCESS -> !use.isOnlyVirtual() || (use.kinds().size() > 1 && use.user().operand == null);
      case CHECK_OR_LOCK -> !use.isOnlyVirtual();
      case COMPARISON -> use.otherOperand().isNull() ? use.mayBeReal() : !use.isOnlyVirtual();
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
      code.endWith(code.repeat(use.user().inputs));
      code.resume(otherwise);
      code.endWith(code.repeat(use.user().inputs));
      code.replace();
    }
  }

  private static void splitComparison(Use use) {
    IrNode branch = use.user();
    Snippet code = new Snippet(branch);
    Block otherwise = code.whenKind(use.value(), use.kinds().get(0));
    compare(code, branch);
    code.resume(otherwise);
    compare(code, branch);
    List<IrNode> inputs = List.of(code.insert(Sort.INT), IrNode.of(0));
    branch.remove();
    branch.block().add(new IrNode(Opcodes.IF_ICMPNE, Sort.VOID, null, branch.origin, inputs));
  }

  private static void compare(Snippet code, IrNode branch) {
    Block fails = code.when(branch.opcode, branch.input(0), branch.input(1));
    code.endWith(IrNode.of(1));
    code.resume(fails);
    code.endWith(IrNode.of(0));
  }

  /** An index out of bounds is tried on a real array, which throws as the original did. */
  private static void splitByIndex(Use use) {
    VirtualKind kind = use.kinds().get(0);
    int length = kind.fields().size();
    IrNode index = use.user().input(1);
    IntRange range = IntRange.of(index);
    long low = Math.max(range.low(), 0);
    long high = Math.min(range.high(), length - 1L);
    if (high - low >= (use.isStore() ? MAX_STORE_CASES : MAX_LOAD_CASES)) {
      throw new Bailout("it is indexed by a variable");
    }
    boolean inBounds = range.isWithin(new IntRange(0, length - 1L));
    Snippet code = new Snippet(use.user());
    List<IrNode> inputs = new ArrayList<>(use.user().inputs);
    for (long value = low; value <= high; value++) {
      inputs.set(1, IrNode.of((int) value));
      if (inBounds && value == high) {
        code.endWith(code.repeat(inputs));
      } else {
        Block otherwise = code.when(Opcodes.IF_ICMPEQ, index, inputs.get(1));
        code.endWith(code.repeat(inputs));
        code.resume(otherwise);
      }
    }
    if (!inBounds) {
      inputs.set(0, code.add(Op.NEW_ARRAY, Sort.REFERENCE, kind.type(), IrNode.of(length)).pin());
      inputs.set(1, index);
      if (use.isStore()) {
        inputs.set(2, IrNode.zero(inputs.get(2).sort));
      }
      code.repeat(inputs);
      code.fail();
    }
    code.replace();
  }
}
