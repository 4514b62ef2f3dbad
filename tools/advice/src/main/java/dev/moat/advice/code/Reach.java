package dev.moat.advice.code;

import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Function;
import org.objectweb.asm.Opcodes;

/** Questions about the paths through a method. */
public final class Reach {
  private Reach() {}

  /** What may run after an instruction if nothing throws, going no further than the barriers. */
  public static Set<Instruction> after(Instruction start, Set<Instruction> barriers) {
    return walk(start, barriers, from -> from.successors);
  }

  /** The same through handlers too. A proof must use this one. */
  public static Set<Instruction> possiblyAfter(Instruction start, Set<Instruction> barriers) {
    return walk(start, barriers, from -> Sets.union(from.successors, from.handlers));
  }

  /** What may run once a handler of this method has caught an exception. */
  public static Set<Instruction> onceCaught(DataFlow method) {
    Set<Instruction> later = new LinkedHashSet<>();
    for (Instruction guarded : method.instructions()) {
      for (Instruction handler : guarded.handlers) {
        if (later.add(handler)) {
          later.addAll(possiblyAfter(handler, Set.of()));
        }
      }
    }
    return later;
  }

  private static Set<Instruction> walk(
      Instruction start, Set<Instruction> barriers, Function<Instruction, Set<Instruction>> edges) {
    Set<Instruction> seen = new LinkedHashSet<>();
    Deque<Instruction> pending = new ArrayDeque<>(edges.apply(start));
    while (!pending.isEmpty()) {
      Instruction next = pending.remove();
      if (seen.add(next) && !barriers.contains(next)) {
        pending.addAll(edges.apply(next));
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

  /** Whether a value is the same each time that an instruction runs. A choice of two may not be. */
  public static boolean isInvariant(Set<Instruction> value, Instruction instruction) {
    return value.size() == 1
        && value.stream()
            .allMatch(
                source ->
                    source.isConstant()
                        || source.isParameter()
                        || (source.offset() >= 0
                            && !possiblyAfter(instruction, Set.of()).contains(source)));
  }

  public static boolean isReturn(Instruction instruction) {
    return instruction.opcode() >= Opcodes.IRETURN && instruction.opcode() <= Opcodes.RETURN;
  }
}
