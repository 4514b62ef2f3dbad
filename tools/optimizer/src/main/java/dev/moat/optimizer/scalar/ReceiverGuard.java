package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * A test of a call's receiver, under which the call is sure to run one method.
 *
 * <pre>{@code
 * rule.apply(point);  // rule.getClass() == Scale.class ? <Scale's code> : rule.apply(point)
 * }</pre>
 *
 * @param exactClasses those that pass; if empty, every instance of the target's class does
 */
record ReceiverGuard(Method target, List<String> exactClasses) {
  private static final MemberRef GET_CLASS =
      new MemberRef(Classes.OBJECT, "getClass", "()Ljava/lang/Class;");

  /** The types that the test names. */
  List<String> types() {
    return exactClasses.isEmpty() ? List.of(target.owner.name()) : exactClasses;
  }

  /** Runs some code for the receivers that pass. All others get the original call. */
  Expansion around(Expansion passing) {
    return (code, arguments) -> {
      List<IrNode> narrowed = new ArrayList<>(arguments);
      Block otherwise = test(code, arguments.get(0));
      if (exactClasses.size() == 1) {
        narrowed.set(
            0, code.add(Opcodes.CHECKCAST, Sort.REFERENCE, exactClasses.get(0), arguments.get(0)));
        narrowed.get(0).marks.add(IrNode.Mark.EXACT);
      }
      passing.build(code, narrowed);
      code.resume(otherwise);
      code.endWith(code.repeat(arguments).pin());
    };
  }

  /** Continues where the receiver passes, and returns the block where it does not. */
  private Block test(Snippet code, IrNode receiver) {
    if (exactClasses.isEmpty()) {
      IrNode fits = code.add(Opcodes.INSTANCEOF, Sort.INT, target.owner.name(), receiver);
      return code.when(Opcodes.IF_ICMPNE, fits, IrNode.of(0));
    }
    IrNode actual = code.call(Opcodes.INVOKEVIRTUAL, GET_CLASS, List.of(receiver));
    List<Block> passed = new ArrayList<>();
    for (String name : exactClasses) {
      IrNode expected = code.add(Opcodes.LDC, Sort.REFERENCE, Type.getObjectType(name));
      passed.add(code.when(Opcodes.IF_ACMPNE, actual, expected));
    }
    Block otherwise = code.pause();
    code.join(passed);
    return otherwise;
  }
}
