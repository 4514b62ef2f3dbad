package dev.moat.optimizer.emit;

import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** The instruction for one node whose inputs are on the stack. */
final class InstructionEncoder {
  private InstructionEncoder() {}

  static AbstractInsnNode constant(@Nullable Object value) {
    int index = Op.SHORT_CONSTANTS.indexOf(value);
    if (index >= 0) {
      return new InsnNode(Opcodes.ACONST_NULL + index);
    }
    if (value instanceof Integer number && number == number.shortValue()) {
      return new IntInsnNode(
          number == number.byteValue() ? Opcodes.BIPUSH : Opcodes.SIPUSH, number);
    }
    return new LdcInsnNode(value);
  }

  static AbstractInsnNode of(IrNode node) {
    return switch (node.opcode) {
      case Op.CONSTRUCT -> member(Opcodes.INVOKESPECIAL, node.member());
      case Op.NEW_ARRAY -> newArray(Type.getType(node.type().substring(1)));
      case Op.NULL_CHECK ->
          new MethodInsnNode(
              Opcodes.INVOKEVIRTUAL, "java/lang/Object", "getClass", "()Ljava/lang/Class;");
      case Opcodes.LDC -> new LdcInsnNode(node.operand);
      case Opcodes.CHECKCAST, Opcodes.INSTANCEOF -> new TypeInsnNode(node.opcode, node.type());
      case Opcodes.MULTIANEWARRAY -> new MultiANewArrayInsnNode(node.type(), node.inputs.size());
      case Opcodes.INVOKEDYNAMIC -> dynamic(node.operand(DynamicCall.class));
      case Opcodes.RETURN ->
          new InsnNode(
              node.inputs.isEmpty() ? Opcodes.RETURN : node.input(0).sort.opcode(Opcodes.IRETURN));
      default ->
          node.operand instanceof MemberRef member
              ? member(node.opcode, member)
              : new InsnNode(node.opcode);
    };
  }

  static AbstractInsnNode member(int opcode, MemberRef member) {
    return Op.isCall(opcode)
        ? new MethodInsnNode(
            opcode, member.owner(), member.name(), member.descriptor(), member.onInterface())
        : new FieldInsnNode(opcode, member.owner(), member.name(), member.descriptor());
  }

  private static AbstractInsnNode dynamic(DynamicCall site) {
    return new InvokeDynamicInsnNode(
        site.name(), site.descriptor(), site.bootstrap(), site.arguments().toArray());
  }

  private static AbstractInsnNode newArray(Type element) {
    int primitive = Op.PRIMITIVE_ARRAYS.indexOf(element.getDescriptor().charAt(0));
    return primitive >= 0
        ? new IntInsnNode(Opcodes.NEWARRAY, Opcodes.T_BOOLEAN + primitive)
        : new TypeInsnNode(Opcodes.ANEWARRAY, element.getInternalName());
  }

  /** A switch, given the labels of its cases and then of its default. */
  static AbstractInsnNode switchOver(int[] keys, List<LabelNode> labels) {
    LabelNode otherwise = labels.get(keys.length);
    LabelNode[] cases = labels.subList(0, keys.length).toArray(LabelNode[]::new);
    boolean dense = keys.length > 0 && (long) keys[keys.length - 1] - keys[0] == keys.length - 1;
    return dense
        ? new TableSwitchInsnNode(keys[0], keys[keys.length - 1], otherwise, cases)
        : new LookupSwitchInsnNode(otherwise, keys, cases);
  }
}
