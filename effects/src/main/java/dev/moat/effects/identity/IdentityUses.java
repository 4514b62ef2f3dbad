package dev.moat.effects.identity;

import com.google.common.collect.Sets;
import dev.moat.effects.OperandSources;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import java.util.Arrays;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.JumpInsnNode;

/** Marks the values that one method locks or compares. */
final class IdentityUses {
  private final Code code;
  private final IntFunction<@Nullable FlowVertex> values;

  private IdentityUses(Code code, IntFunction<@Nullable FlowVertex> values) {
    this.code = code;
    this.values = values;
  }

  /** False if the code is too large. */
  static boolean add(
      Code code, Member member, Flow flow, IntFunction<@Nullable FlowVertex> values) {
    IdentityUses uses = new IdentityUses(code, values);
    if (!member.isStatic() && (member.access() & Opcodes.ACC_SYNCHRONIZED) != 0) {
      uses.mark(Set.of(0), Set.of(), 0, "locked by this synchronized method");
    }
    int[] instructions =
        IntStream.range(0, code.size())
            .filter(at -> usesIdentity(code.instruction(at).getOpcode()))
            .toArray();
    if (instructions.length == 0) {
      return true;
    }
    OperandSources operands = OperandSources.of(code, flow);
    if (operands == null) {
      return false;
    }
    EqualsIdiom idiom = new EqualsIdiom(code);
    boolean inEquals = !member.isStatic() && EqualsIdiom.isEquals(member.ref());
    for (int at : Arrays.stream(instructions).filter(operands::mayRun).toArray()) {
      if (code.instruction(at) instanceof JumpInsnNode) {
        uses.compare(at, operands.values(at, 1), operands.values(at, 0), idiom, inEquals);
      } else {
        uses.mark(operands.values(at, 0), Set.of(), at, "locked");
      }
    }
    return true;
  }

  private static boolean usesIdentity(int opcode) {
    return opcode == Opcodes.IF_ACMPEQ
        || opcode == Opcodes.IF_ACMPNE
        || opcode == Opcodes.MONITORENTER
        || opcode == Opcodes.MONITOREXIT;
  }

  private void compare(
      int at, Set<Integer> left, Set<Integer> right, EqualsIdiom idiom, boolean inEquals) {
    if (left.isEmpty() || right.isEmpty() || idiom.precedesEquals(at)) {
      return;
    }
    Set<Integer> both = Sets.union(left, right);
    // An object of another class is never the receiver, so only the receiver's class is concerned.
    if (inEquals && left.size() + right.size() == 2 && both.equals(Set.of(0, 1))) {
      mark(Set.of(0), Set.of("equals"), at, "compared by ==");
    } else {
      mark(both, Set.of(), at, "compared by ==");
    }
  }

  private void mark(Set<Integer> operands, Set<String> unless, int at, String text) {
    for (int value : operands) {
      FlowVertex vertex = values.apply(value);
      if (vertex != null) {
        vertex.hazards.add(
            new FlowVertex.Hazard(FlowVertex.Fact.IS, unless, code.method(), at, () -> text));
      }
    }
  }
}
