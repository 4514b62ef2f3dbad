package dev.moat.program.classfile;

import dev.moat.program.symbol.Types;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * One allocating instruction.
 *
 * @param type the type of the object; for a lambda, its functional interface
 */
public record Site(int ordinal, Kind kind, String type) {
  private static final String PRIMITIVES_BY_OPERAND = "ZCFDBSIJ";

  /** In the recipe of a concatenation, the characters up to this one stand for its operands. */
  private static final char LAST_RECIPE_TAG = '\2';

  /** The sort of instruction. */
  public enum Kind {
    OBJECT,
    ARRAY,
    LAMBDA,
    CONCAT
  }

  /** The site that an instruction is, or null if it is none. */
  public static @Nullable Site at(int ordinal, AbstractInsnNode instruction) {
    return switch (instruction.getOpcode()) {
      case Opcodes.NEW -> new Site(ordinal, Kind.OBJECT, ((TypeInsnNode) instruction).desc);
      case Opcodes.NEWARRAY -> {
        int index = ((IntInsnNode) instruction).operand - Opcodes.T_BOOLEAN;
        yield new Site(ordinal, Kind.ARRAY, "[" + PRIMITIVES_BY_OPERAND.charAt(index));
      }
      case Opcodes.ANEWARRAY -> {
        Type element = Type.getObjectType(((TypeInsnNode) instruction).desc);
        yield new Site(ordinal, Kind.ARRAY, "[" + element.getDescriptor());
      }
      case Opcodes.MULTIANEWARRAY ->
          new Site(ordinal, Kind.ARRAY, ((MultiANewArrayInsnNode) instruction).desc);
      case Opcodes.INVOKEDYNAMIC -> dynamic(ordinal, (InvokeDynamicInsnNode) instruction);
      default -> null;
    };
  }

  /**
   * Whether a concatenation is sure to give a new string. One with no text of its own may give a
   * string that exists: {@code "" + flag} may be the interned {@code "true"}.
   */
  public static boolean addsText(InvokeDynamicInsnNode concatenation) {
    Object[] arguments = concatenation.bsmArgs;
    return arguments.length > 0
        && String.valueOf(arguments[0]).chars().anyMatch(c -> c > LAST_RECIPE_TAG);
  }

  private static @Nullable Site dynamic(int ordinal, InvokeDynamicInsnNode call) {
    if (call.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory")) {
      return new Site(ordinal, Kind.CONCAT, Types.STRING);
    }
    String type = Types.of(Type.getReturnType(call.desc));
    boolean captures = !call.desc.startsWith("()");
    return type != null && captures && Lambda.isMadeBy(call)
        ? new Site(ordinal, Kind.LAMBDA, type)
        : null;
  }
}
