package dev.moat.effects.identity;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds the comparisons by {@code ==} that only save a call of {@code equals}, and so give the same
 * result for two objects that are alike as for one, given {@link Reflexivity}.
 *
 * <pre>{@code
 * if (a == b || (a != null && a.equals(b))) { ... }
 * }</pre>
 */
final class EqualsIdiom {
  private static final int MAX_STEPS = 32;
  private static final String EQUALS = "(Ljava/lang/Object;)Z";

  private final Code code;
  private final ToIntFunction<LabelNode> ordinals;
  private final Set<Integer> joins;

  /** A variable and some of its fields, and the first instruction that loads it. */
  private record Operand(String path, int start) {}

  EqualsIdiom(Code code) {
    this.code = code;
    this.ordinals = Jumps.ordinalsIn(code.node());
    this.joins =
        Jumps.targetsIn(code.node()).stream().map(ordinals::applyAsInt).collect(Collectors.toSet());
  }

  static boolean isEquals(MethodRef method) {
    return method.name().equals("equals") && method.descriptor().equals(EQUALS);
  }

  /**
   * Whether objects that differ go on to {@code equals}, and if equal to where the same ones go.
   */
  boolean precedesEquals(int branch) {
    Operand right = endingAt(branch - 1, false);
    Operand left = right == null ? null : endingAt(right.start() - 1, true);
    if (right == null
        || left == null
        || IntStream.rangeClosed(left.start() + 1, branch).anyMatch(joins::contains)) {
      return false;
    }
    List<String> compared = List.of(left.path(), right.path());
    Deque<String> stack = new ArrayDeque<>();
    int at = edge(branch, Opcodes.IF_ACMPNE);
    for (int steps = 0; steps < MAX_STEPS && at < code.size(); steps++) {
      at = afterJumps(at);
      AbstractInsnNode instruction = code.instruction(at);
      int opcode = instruction.getOpcode();
      if (instruction instanceof MethodInsnNode call) {
        return callsEquals(call)
            && stack.size() == 2
            && stack.containsAll(compared)
            && outcomeIfTrue(afterJumps(at + 1)).equals(outcome(edge(branch, Opcodes.IF_ACMPEQ)));
      }
      if (opcode == Opcodes.ALOAD) {
        stack.push(String.valueOf(((VarInsnNode) instruction).var));
      } else if (opcode == Opcodes.GETFIELD && !stack.isEmpty()) {
        stack.push(stack.pop() + nameOf(instruction));
      } else if ((opcode == Opcodes.IFNULL || opcode == Opcodes.IFNONNULL)
          && !stack.isEmpty()
          && compared.contains(stack.pop())) {
        at = edge(at, Opcodes.IFNONNULL) - 1;
      } else if (opcode != Opcodes.CHECKCAST) {
        return false;
      }
      at++;
    }
    return false;
  }

  private static boolean callsEquals(MethodInsnNode call) {
    return call.name.equals("equals")
        && (call.getOpcode() == Opcodes.INVOKESTATIC
            ? call.owner.equals("java/util/Objects")
            : call.desc.equals(EQUALS));
  }

  /** A store, as in {@code (k = e.key) == key}, would change what an earlier operand means. */
  private @Nullable Operand endingAt(int last, boolean mayStore) {
    String fields = "";
    for (int at = last; at >= 0 && at > last - MAX_STEPS; at--) {
      AbstractInsnNode instruction = code.instruction(at);
      int opcode = instruction.getOpcode();
      if (opcode == Opcodes.ALOAD) {
        return new Operand(((VarInsnNode) instruction).var + fields, at);
      }
      if (opcode == Opcodes.ASTORE
          && mayStore
          && at > 0
          && code.instruction(at - 1).getOpcode() == Opcodes.DUP) {
        return new Operand(((VarInsnNode) instruction).var + fields, at - 1);
      }
      if (opcode != Opcodes.GETFIELD && opcode != Opcodes.CHECKCAST) {
        return null;
      }
      fields = (opcode == Opcodes.GETFIELD ? nameOf(instruction) : "") + fields;
    }
    return null;
  }

  private static String nameOf(AbstractInsnNode load) {
    return ";" + ((FieldInsnNode) load).owner + "." + ((FieldInsnNode) load).name;
  }

  /** Where a branch goes if the test of some opcode, its own or the opposite one, holds. */
  private int edge(int branch, int opcode) {
    JumpInsnNode jump = (JumpInsnNode) code.instruction(branch);
    return jump.getOpcode() == opcode ? ordinals.applyAsInt(jump.label) : branch + 1;
  }

  private String outcomeIfTrue(int use) {
    int opcode = code.instruction(use).getOpcode();
    return opcode == Opcodes.IFEQ || opcode == Opcodes.IFNE
        ? outcome(edge(use, Opcodes.IFNE))
        : "1 " + place(use);
  }

  /** Names what happens from an instruction on, so that two copies of {@code return true} agree. */
  private String outcome(int start) {
    int at = afterJumps(start);
    int opcode = code.instruction(at).getOpcode();
    return opcode == Opcodes.ICONST_0 || opcode == Opcodes.ICONST_1
        ? (opcode - Opcodes.ICONST_0) + " " + place(afterJumps(at + 1))
        : place(at);
  }

  private String place(int at) {
    return code.instruction(at).getOpcode() == Opcodes.IRETURN ? "return" : "at " + at;
  }

  private int afterJumps(int start) {
    int at = start;
    for (int steps = 0;
        steps < MAX_STEPS && code.instruction(at).getOpcode() == Opcodes.GOTO;
        steps++) {
      at = edge(at, Opcodes.GOTO);
    }
    return at;
  }
}
