package dev.moat.effects.identity;

import dev.moat.effects.OperandSources;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The members that a reflective call may mean.
 *
 * <pre>{@code
 * Cart.class.getDeclaredField(name);  // any field of Cart
 * type.getMethod("close");            // "close" of any class
 * }</pre>
 *
 * @param type the class, or a supertype of it; null if it may be any, even one of the JDK
 * @param name null if it may be any
 */
record MemberPattern(@Nullable String type, @Nullable String name) {
  static final MemberPattern ANY = new MemberPattern(null, null);

  /**
   * Reads the operands of a call instruction.
   *
   * @param classAbove for a flow value, a class of the program that its objects extend, if one is
   *     known
   */
  static MemberPattern of(
      Code code, int at, OperandSources operands, IntFunction<@Nullable String> classAbove) {
    if (!(code.instruction(at) instanceof MethodInsnNode call) || !operands.mayRun(at)) {
      return ANY;
    }
    int depth =
        call.owner.equals(Types.CLASS)
            ? Type.getArgumentCount(call.desc)
            : depthOf(Types.CLASS, call);
    AbstractInsnNode source = depth < 0 ? null : operands.onlySource(at, depth);
    String type = null;
    if (source instanceof LdcInsnNode load && load.cst instanceof Type literal) {
      type = literal.getInternalName();
    } else if (source instanceof MethodInsnNode getter) {
      type = resultOf(code, getter, operands, classAbove);
    }
    return new MemberPattern(type, textOf(code, at, operands));
  }

  private static @Nullable String resultOf(
      Code code,
      MethodInsnNode getter,
      OperandSources operands,
      IntFunction<@Nullable String> classAbove) {
    int at =
        IntStream.range(0, code.size())
            .filter(ordinal -> code.instruction(ordinal).equals(getter))
            .findFirst()
            .orElseThrow();
    if (getter.owner.equals(Types.CLASS) && getter.name.equals("forName")) {
      String name = textOf(code, at, operands);
      return name == null ? null : name.replace('.', '/');
    }
    if (getter.name.equals("getClass")
        && getter.desc.equals("()Ljava/lang/Class;")
        && getter.getOpcode() != Opcodes.INVOKESTATIC) {
      List<Integer> receivers = List.copyOf(operands.values(at, 0));
      return receivers.size() == 1 ? classAbove.apply(receivers.get(0)) : null;
    }
    return null;
  }

  /** The first string that a call is passed, if that is a constant. */
  private static @Nullable String textOf(Code code, int at, OperandSources operands) {
    int depth = depthOf(Types.STRING, (MethodInsnNode) code.instruction(at));
    return depth >= 0
            && operands.onlySource(at, depth) instanceof LdcInsnNode load
            && load.cst instanceof String text
        ? text
        : null;
  }

  /** How many arguments follow the first of a type; negative if there is none. */
  private static int depthOf(String type, MethodInsnNode call) {
    List<Type> parameters = List.of(Type.getArgumentTypes(call.desc));
    int position = parameters.indexOf(Type.getObjectType(type));
    return position < 0 ? -1 : parameters.size() - 1 - position;
  }

  boolean allows(String member) {
    return name == null || name.equals(member);
  }
}
