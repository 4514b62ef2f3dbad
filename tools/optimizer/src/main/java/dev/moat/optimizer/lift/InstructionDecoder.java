package dev.moat.optimizer.lift;

import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** What each instruction that is no jump and touches no local takes and gives. */
final class InstructionDecoder {
  /** The result of each instruction of a run of opcodes, as a descriptor, with A for references. */
  private static final String ELEMENTS = "IJFDAIII";

  private static final String CONVERSIONS = "JFDIFDIJDIJFIII";

  /** An instruction as a node, and how many values it takes from the stack. */
  record Shape(int opcode, Sort sort, @Nullable Object operand, int arity) {}

  private InstructionDecoder() {}

  /** The constant that an instruction pushes, unless it pushes none or must link it first. */
  static @Nullable IrNode constant(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof LdcInsnNode ldc) {
      boolean plain = ldc.cst instanceof Number || ldc.cst instanceof String;
      return plain ? IrNode.constant(sortOf(ldc.cst), ldc.cst) : null;
    }
    if (opcode >= Opcodes.ACONST_NULL && opcode <= Opcodes.DCONST_1) {
      Object value = Op.SHORT_CONSTANTS.get(opcode - Opcodes.ACONST_NULL);
      return IrNode.constant(sortOf(value), value);
    }
    return opcode == Opcodes.BIPUSH || opcode == Opcodes.SIPUSH
        ? IrNode.of(((IntInsnNode) instruction).operand)
        : null;
  }

  private static Sort sortOf(@Nullable Object constant) {
    if (constant instanceof ConstantDynamic dynamic) {
      return Sort.of(Type.getType(dynamic.getDescriptor()));
    }
    if (constant instanceof Integer || constant instanceof Long) {
      return constant instanceof Long ? Sort.LONG : Sort.INT;
    }
    if (constant instanceof Number) {
      return constant instanceof Double ? Sort.DOUBLE : Sort.FLOAT;
    }
    return Sort.REFERENCE;
  }

  static Shape shape(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof FieldInsnNode access) {
      MemberRef field = MemberRef.of(access);
      int holder = opcode >= Opcodes.GETFIELD ? 1 : 0;
      return opcode == Opcodes.GETFIELD || opcode == Opcodes.GETSTATIC
          ? new Shape(opcode, Sort.of(field.type()), field, holder)
          : new Shape(opcode, Sort.VOID, field, holder + 1);
    }
    if (instruction instanceof MethodInsnNode call) {
      MemberRef method = MemberRef.of(call);
      int arity = Type.getArgumentCount(call.desc) + (opcode == Opcodes.INVOKESTATIC ? 0 : 1);
      return new Shape(opcode, Sort.of(method.type()), method, arity);
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      DynamicCall site = new DynamicCall(call.name, call.desc, call.bsm, List.of(call.bsmArgs));
      return new Shape(opcode, Sort.of(site.type()), site, Type.getArgumentCount(call.desc));
    }
    if (instruction instanceof TypeInsnNode typed) {
      return typed(opcode, typed.desc);
    }
    if (instruction instanceof MultiANewArrayInsnNode array) {
      return new Shape(opcode, Sort.REFERENCE, array.desc, array.dims);
    }
    if (instruction instanceof IntInsnNode array) {
      String type = "[" + Op.PRIMITIVE_ARRAYS.charAt(array.operand - Opcodes.T_BOOLEAN);
      return new Shape(Op.NEW_ARRAY, Sort.REFERENCE, type, 1);
    }
    if (instruction instanceof LdcInsnNode ldc) {
      return new Shape(opcode, sortOf(ldc.cst), ldc.cst, 0);
    }
    return plain(opcode);
  }

  private static Shape typed(int opcode, String type) {
    return switch (opcode) {
      case Opcodes.NEW -> new Shape(opcode, Sort.REFERENCE, type, 0);
      case Opcodes.ANEWARRAY ->
          new Shape(Op.NEW_ARRAY, Sort.REFERENCE, "[" + Type.getObjectType(type), 1);
      case Opcodes.CHECKCAST -> new Shape(opcode, Sort.REFERENCE, type, 1);
      default -> new Shape(opcode, Sort.INT, type, 1);
    };
  }

  private static Shape plain(int opcode) {
    if (Op.isArrayLoad(opcode)) {
      return new Shape(opcode, sort(ELEMENTS, opcode - Opcodes.IALOAD), null, 2);
    }
    if (Op.isArrayStore(opcode)) {
      return new Shape(opcode, Sort.VOID, null, 3);
    }
    if (opcode <= Opcodes.DNEG) {
      int arity = opcode < Opcodes.INEG ? 2 : 1;
      return new Shape(opcode, sort(ELEMENTS, (opcode - Opcodes.IADD) % 4), null, arity);
    }
    if (opcode <= Opcodes.LXOR) {
      return new Shape(opcode, sort(ELEMENTS, (opcode - Opcodes.ISHL) % 2), null, 2);
    }
    if (opcode <= Opcodes.I2S) {
      return new Shape(opcode, sort(CONVERSIONS, opcode - Opcodes.I2L), null, 1);
    }
    if (opcode <= Opcodes.DCMPG) {
      return new Shape(opcode, Sort.INT, null, 2);
    }
    return new Shape(opcode, opcode == Opcodes.ARRAYLENGTH ? Sort.INT : Sort.VOID, null, 1);
  }

  private static Sort sort(String table, int index) {
    char code = table.charAt(index);
    return code == 'A' ? Sort.REFERENCE : Sort.of(Type.getType(String.valueOf(code)));
  }
}
