package dev.moat.program.edit;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.objectweb.asm.Label;
import org.objectweb.asm.commons.InstructionAdapter;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JSwitchStmt;

/** Writes the jumps of Jimple's statements. */
record Conditions(InstructionAdapter code, Operands operands) {
  /** Leaves a statement for its successors, in the order in which SootUp lists them. */
  void leave(Stmt statement, List<Label> successors) {
    // A switch whose cases do not fit its successors may go to any of them.
    if (statement instanceof JSwitchStmt
        ? successors.isEmpty()
        : successors.size() != statement.getExpectedSuccessorCount()) {
      throw operands.refusal(statement + " has " + successors.size() + " successors");
    }
    if (statement instanceof JIfStmt branch) {
      operands.jumpIf(branch.getCondition(), successors.get(JIfStmt.TRUE_BRANCH_IDX));
      code.goTo(successors.get(JIfStmt.FALSE_BRANCH_IDX));
    } else if (statement instanceof JSwitchStmt choice
        && choice.getValues().size() == successors.size() - 1) {
      SortedMap<Integer, Label> cases = new TreeMap<>();
      for (int i = 0; i < choice.getValues().size(); i++) {
        cases.putIfAbsent(choice.getValues().get(i).getValue(), successors.get(i));
      }
      operands.push(choice.getKey());
      code.lookupswitch(
          successors.get(successors.size() - 1),
          Ints.toArray(cases.keySet()),
          cases.values().toArray(Label[]::new));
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
}
