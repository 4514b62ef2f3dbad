package dev.moat.program.edit.compare;

import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** The control flow of one side of a comparison, and the names of its operations, by ordinal. */
final class OperationGraph {
  private final Code code;
  private final @Nullable String[] names;
  private final List<List<Integer>> successors = new ArrayList<>();
  private final List<Map<String, Integer>> handlers = new ArrayList<>();

  private OperationGraph(Code code, boolean assembled) {
    this.code = code;
    this.names = new String[code.size()];
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at = 0; at < code.size(); at++) {
      AbstractInsnNode instruction = code.instruction(at);
      // The assembler uses this opcode only for a choice that it leaves open.
      boolean choice = assembled && instruction.getOpcode() == Opcodes.IFEQ;
      names[at] = choice ? null : OperationNames.of(instruction);
      List<Integer> next = new ArrayList<>();
      Jumps.targetsOf(instruction).forEach(label -> next.add(ordinals.applyAsInt(label)));
      if (Jumps.fallsThrough(instruction)) {
        next.add(at + 1);
      }
      successors.add(next);
      handlers.add(new LinkedHashMap<>());
    }
    for (TryCatchBlockNode block : code.node().tryCatchBlocks) {
      int start = ordinals.applyAsInt(block.handler);
      Map<String, Integer> caught =
          assembled
              ? dispatchedFrom(start)
              : Map.of(Objects.requireNonNullElse(block.type, Types.THROWABLE), start);
      for (int at = ordinals.applyAsInt(block.start); at < ordinals.applyAsInt(block.end); at++) {
        if (mayThrow(at) && !handlers.get(at).containsKey(Types.THROWABLE)) {
          caught.forEach(handlers.get(at)::putIfAbsent);
        }
      }
    }
  }

  static OperationGraph ofClassFile(Code code) {
    return new OperationGraph(code, false);
  }

  static OperationGraph ofBody(Code assembled) {
    return new OperationGraph(assembled, true);
  }

  /**
   * An assembled body has one catch block for all types, with a cast that leads to each handler.
   */
  private Map<String, Integer> dispatchedFrom(int start) {
    Map<String, Integer> caught = new LinkedHashMap<>();
    for (int at = start; code.instruction(at).getOpcode() != Opcodes.ATHROW; at++) {
      if (code.instruction(at) instanceof TypeInsnNode cast) {
        caught.put(cast.desc, at);
      }
    }
    return caught;
  }

  private boolean mayThrow(int at) {
    int opcode = code.instruction(at).getOpcode();
    return switch (opcode) {
      case Opcodes.IDIV, Opcodes.LDIV, Opcodes.IREM, Opcodes.LREM -> true;
      case Opcodes.CHECKCAST, Opcodes.ARRAYLENGTH -> true;
      case Opcodes.IFNULL, Opcodes.IFNONNULL -> false;
      default -> names[at] != null && (opcode < Opcodes.IFEQ || opcode > Opcodes.RETURN);
    };
  }

  Code code() {
    return code;
  }

  /** Null if the instruction is no operation. */
  @Nullable String name(int at) {
    return names[at];
  }

  /** The targets of a jump or a switch in order, and then the instruction that it falls to. */
  List<Integer> successors(int at) {
    return successors.get(at);
  }

  /** Where each type of exception is caught; empty if the instruction throws none. */
  Map<String, Integer> handlers(int at) {
    return handlers.get(at);
  }
}
