package dev.moat.advice.code;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** An array that is filled and then passed to one call, as the compiler does for varargs. */
public record Varargs(Instruction array, List<Set<Instruction>> elements, Operand passed) {
  /** Empty if anything else is done with the array. */
  public static Optional<Varargs> of(Instruction array) {
    if (!array.isNewArray() || array.operand(0).filter(Instruction::isConstant).isEmpty()) {
      return Optional.empty();
    }
    List<Operand> others = array.uses().stream().filter(use -> !fills(use)).toList();
    if (others.size() != 1 || !others.get(0).user().isCall()) {
      return Optional.empty();
    }
    List<Instruction> stores =
        array.uses().stream().filter(Varargs::fills).map(Operand::user).toList();
    int call = others.get(0).user().offset();
    if (stores.stream()
        .anyMatch(
            store ->
                store.offset() > call
                    || store.operand(1).filter(Instruction::isConstant).isEmpty())) {
      return Optional.empty();
    }
    List<Set<Instruction>> elements =
        stores.stream().map(store -> store.operands().get(2)).toList();
    return Optional.of(new Varargs(array, elements, others.get(0)));
  }

  /** The one that is the last operand of a call. */
  public static Optional<Varargs> passedTo(Instruction call) {
    return call.operands().isEmpty()
        ? Optional.empty()
        : call.operand(call.operands().size() - 1).flatMap(Varargs::of);
  }

  /** The one that an instruction makes, or that its value goes into and nowhere else. */
  public static Optional<Varargs> around(Instruction value) {
    return of(value)
        .or(
            () ->
                value
                    .onlyUse()
                    .filter(use -> use.user().opcode() == Opcodes.AASTORE && use.index() == 2)
                    .flatMap(use -> use.user().operand(0))
                    .flatMap(Varargs::of));
  }

  /** The code that fills it. */
  public Stream<Instruction> filling() {
    return Expressions.between(array, passed.user());
  }

  /** Whether a use stores into the array. */
  public static boolean fills(Operand use) {
    int opcode = use.user().opcode();
    return use.index() == 0 && opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE;
  }
}
