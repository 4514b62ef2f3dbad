package dev.moat.program.edit;

import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;
import sootup.core.jimple.common.expr.AbstractConditionExpr;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JSwitchStmt;

/** Writes the jumps of Jimple's statements. */
final class Conditions {
  private final InstructionAdapter code;
  private final Operands operands;

  Conditions(InstructionAdapter code, Operands operands) {
    this.code = code;
    this.operands = operands;
  }

  /** Leaves a statement for its successors, in the order in which SootUp lists them. */
  void leave(Stmt statement, List<Label> successors) {
    if (statement instanceof JIfStmt branch) {
      jumpIf(branch.getCondition(), successors.get(JIfStmt.TRUE_BRANCH_IDX));
      code.goTo(successors.get(JIfStmt.FALSE_BRANCH_IDX));
    } else if (statement instanceof JSwitchStmt choice
        && choice.getValues().size() == successors.size() - 1) {
      for (int i = 0; i < choice.getValues().size(); i++) {
        operands.push(choice.getKey(), Type.INT_TYPE);
        code.iconst(choice.getValues().get(i).getValue());
        code.ificmpeq(successors.get(i));
      }
      code.goTo(successors.get(successors.size() - 1));
    } else if (!successors.isEmpty()) {
      successors.subList(1, successors.size()).forEach(this::perhapsJump);
      code.goTo(successors.get(0));
    }
  }

  /** A jump that no analysis can decide. */
  void perhapsJump(Label target) {
    operands.pushUnknown();
    code.ifeq(target);
  }

  /**
   * Locals may have no type, so two of them are compared as references, which also works on ints.
   */
  private void jumpIf(AbstractConditionExpr condition, Label target) {
    operands.push(condition.getOp1());
    operands.push(condition.getOp2());
    int opcode =
        switch (condition.getSymbol().strip()) {
          case "==" -> Opcodes.IF_ACMPEQ;
          case "!=" -> Opcodes.IF_ACMPNE;
          case "<" -> Opcodes.IF_ICMPLT;
          case "<=" -> Opcodes.IF_ICMPLE;
          case ">" -> Opcodes.IF_ICMPGT;
          default -> Opcodes.IF_ICMPGE;
        };
    code.visitJumpInsn(opcode, target);
  }
}
