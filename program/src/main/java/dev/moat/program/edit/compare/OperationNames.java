package dev.moat.program.edit.compare;

import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;

/**
 * Names the <em>operations</em>: the instructions that allocate, call, load, store, lock, branch or
 * leave. An operation has the same name in a class file and in an assembled body. Copies, casts,
 * constants and arithmetic are no operations, since SootUp adds, moves and removes them freely.
 */
final class OperationNames {
  /** In the order of the opcodes that test them. */
  private static final List<String> RELATIONS = List.of("==", "!=", "<", ">=", ">", "<=");

  private OperationNames() {}

  /** Null if the instruction is no operation. */
  static @Nullable String of(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof MethodInsnNode call) {
      // SootUp takes the methods of an array for those of Object.
      String owner = Types.isArray(call.owner) ? Types.OBJECT : call.owner;
      return dispatch(opcode) + " call of " + new MethodRef(owner, call.name, call.desc);
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return "dynamic call of "
          + call.name
          + call.desc
          + Arrays.stream(call.bsmArgs).map(OperationNames::bootstrapArgument).toList();
    }
    if (instruction instanceof FieldInsnNode field) {
      boolean loads = opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC;
      return (loads ? "load of " : "store to ") + Types.display(field.owner) + "#" + field.name;
    }
    if (instruction instanceof TableSwitchInsnNode table) {
      return "switch on " + IntStream.rangeClosed(table.min, table.max).boxed().toList();
    }
    if (instruction instanceof LookupSwitchInsnNode lookup) {
      return lookup.keys.isEmpty() ? null : "switch on " + lookup.keys;
    }
    if (instruction instanceof LdcInsnNode load) {
      return load.cst instanceof ConstantDynamic ? "dynamic constant" : null;
    }
    Site site = Site.at(0, instruction);
    return site == null ? of(opcode) : "allocation of " + Types.display(site.type());
  }

  private static @Nullable String of(int opcode) {
    if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
      return "load of an element";
    }
    if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
      return "store to an element";
    }
    if (opcode >= Opcodes.IFEQ && opcode <= Opcodes.IF_ACMPNE) {
      return "branch on " + RELATIONS.get((opcode - Opcodes.IFEQ) % RELATIONS.size());
    }
    if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      return "return";
    }
    return switch (opcode) {
      case Opcodes.IFNULL -> "branch on ==";
      case Opcodes.IFNONNULL -> "branch on !=";
      case Opcodes.ATHROW -> "throw";
      case Opcodes.MONITORENTER -> "lock";
      case Opcodes.MONITOREXIT -> "unlock";
      case Opcodes.JSR -> "call of a subroutine";
      default -> null;
    };
  }

  private static String dispatch(int opcode) {
    return switch (opcode) {
      case Opcodes.INVOKESTATIC -> "static";
      case Opcodes.INVOKESPECIAL -> "special";
      default -> "virtual";
    };
  }

  private static String bootstrapArgument(Object argument) {
    if (argument instanceof Handle handle) {
      return Types.display(handle.getOwner()) + "#" + handle.getName() + handle.getDesc();
    }
    return argument instanceof Number ? "a number" : argument.toString();
  }
}
