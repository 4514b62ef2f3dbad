package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.LdcInsnNode;

/**
 * Kotlin's check of a parameter takes the name of its method from the stack. Once that method is
 * inlined, the check is written out with the same message.
 */
public final class ParameterChecks {
  private static final String START = "Parameter specified as non-null is null: method ";
  private static final String MIDDLE = ", parameter ";
  private static final MemberRef FAILURE =
      new MemberRef("java/lang/NullPointerException", "<init>", "(Ljava/lang/String;)V");

  private ParameterChecks() {}

  /** Replaces a check, or bails out if it is not the one of Kotlin 1.4 and later. */
  public static void expand(IrNode check, Classes classes) {
    Method runtime = classes.resolve(check.member());
    Method home = classes.resolve(check.origin.method());
    if (runtime == null
        || home == null
        || home.isGenerated()
        || check.origin.offset() < 0
        || !runtime.node.name.equals("checkNotNullParameter")
        || !hasTheMessage(runtime)
        || !check.input(1).isConstant()
        || !(check.input(1).operand instanceof String parameter)) {
      throw new Bailout("its message is not known");
    }
    String message =
        START + Classes.external(home.owner.name()) + "." + home.node.name + MIDDLE + parameter;
    Snippet code = new Snippet(check);
    Block present = code.when(Opcodes.IF_ACMPEQ, check.input(0), IrNode.zero(Sort.REFERENCE));
    IrNode failure =
        code.add(Op.CONSTRUCT, Sort.REFERENCE, FAILURE, IrNode.constant(Sort.REFERENCE, message))
            .pin();
    code.add(Opcodes.ATHROW, Sort.VOID, null, failure);
    code.resume(present);
    code.endWith(check.input(0));
    code.replace();
  }

  private static boolean hasTheMessage(Method check) {
    return check.owner.methods().stream()
        .flatMap(method -> method.instructions().stream())
        .filter(LdcInsnNode.class::isInstance)
        .map(constant -> ((LdcInsnNode) constant).cst)
        .toList()
        .containsAll(List.of(START, MIDDLE));
  }
}
