package dev.moat.advice.code;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Questions about the paths through a method. */
public final class Reach {
  private Reach() {}

  /** What may run after an instruction if nothing throws, going no further than the barriers. */
  public static Set<Instruction> after(Instruction start, Set<Instruction> barriers) {
    Set<Instruction> seen = new LinkedHashSet<>();
    Deque<Instruction> pending = new ArrayDeque<>(start.successors);
    while (!pending.isEmpty()) {
      Instruction next = pending.remove();
      if (seen.add(next) && !barriers.contains(next)) {
        pending.addAll(next.successors);
      }
    }
    return seen;
  }

  public static boolean inLoop(Instruction instruction) {
    return after(instruction, Set.of()).contains(instruction);
  }

  /** Whether every way on from an instruction ends in a {@code throw}. */
  public static boolean onlyThrows(Instruction instruction) {
    Set<Instruction> later = after(instruction, Set.of());
    return !isReturn(instruction)
        && !later.contains(instruction)
        && later.stream().noneMatch(Reach::isReturn);
  }

  /** Whether an instruction can run twice while the value stays the same. */
  public static boolean isInvariant(Set<Instruction> value, Instruction instruction) {
    return (value.size() == 1 && value.stream().allMatch(Instruction::isConstant))
        || after(instruction, Set.of()).stream().noneMatch(value::contains);
  }

  public static boolean isReturn(Instruction instruction) {
    return instruction.opcode() >= Opcodes.IRETURN && instruction.opcode() <= Opcodes.RETURN;
  }
}
