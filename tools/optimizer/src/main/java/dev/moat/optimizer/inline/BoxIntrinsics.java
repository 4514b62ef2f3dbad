package dev.moat.optimizer.inline;

import dev.moat.bytecode.BoxTypes;
import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Intrinsics for the specified behaviour of {@code Integer} and the other wrappers. */
public final class BoxIntrinsics {
  private BoxIntrinsics() {}

  /** The kind of box that a static method makes; null if none, or if it never allocates. */
  public static VirtualKind.@Nullable Box madeBy(MemberRef method) {
    Type[] parameters = Type.getArgumentTypes(method.descriptor());
    if (parameters.length != 1
        || !BoxTypes.BOX_OF.containsKey(parameters[0])
        || parameters[0].equals(Type.BOOLEAN_TYPE)
        || parameters[0].equals(Type.BYTE_TYPE)) {
      return null;
    }
    MemberRef valueOf = valueOf(parameters[0]);
    boolean scala =
        method.owner().equals(LanguageRuntimes.SCALA_BOXES) && method.name().startsWith("boxTo");
    MemberRef content =
        new MemberRef(VirtualKind.PSEUDO_PACKAGE + "Box", "content", parameters[0].getDescriptor());
    return method.equals(valueOf) || scala ? new VirtualKind.Box(valueOf, List.of(content)) : null;
  }

  private static String wrapper(Type primitive) {
    return Objects.requireNonNull(BoxTypes.BOX_OF.get(primitive));
  }

  static MemberRef valueOf(Type primitive) {
    String wrapper = wrapper(primitive);
    return new MemberRef(wrapper, "valueOf", "(" + primitive + ")L" + wrapper + ";");
  }

  static IrNode unbox(Snippet code, IrNode box, Type primitive) {
    String wrapper = wrapper(primitive);
    MemberRef getter = new MemberRef(wrapper, primitive.getClassName() + "Value", "()" + primitive);
    return code.call(Opcodes.INVOKEVIRTUAL, getter, List.of(code.cast(box, wrapper)));
  }

  /** What a call does whose first argument or receiver is a box, or null if that is not known. */
  static @Nullable Expansion expansion(IrNode call, VirtualKind.Box kind) {
    MemberRef method = call.member();
    MemberRef content = kind.fields().get(0);
    Type type = content.type();
    if (call.opcode == Opcodes.INVOKESTATIC) {
      boolean unboxes =
          method.owner().equals(LanguageRuntimes.SCALA_BOXES)
              && method.name().startsWith("unboxTo");
      return unboxes && method.type().equals(type)
          ? (code, arguments) -> code.endWith(code.load(arguments.get(0), kind, content))
          : null;
    }
    if (method.name().endsWith("Value") && BoxTypes.BOX_OF.containsKey(method.type())) {
      return (code, arguments) ->
          code.endWith(convert(code, code.load(arguments.get(0), kind, content), method.type()));
    }
    return switch (method.name() + method.descriptor()) {
      case "hashCode()I", "toString()Ljava/lang/String;" ->
          (code, arguments) -> {
            IrNode value = code.load(arguments.get(0), kind, content);
            String descriptor = "(" + type + ")" + method.type();
            code.endWith(code.callStatic(kind.type(), method.name(), descriptor, value));
          };
      case "equals(Ljava/lang/Object;)Z" -> (code, arguments) -> equal(code, arguments, kind);
      default ->
          method.name().equals("compareTo") && method.owner().equals(kind.type())
              ? (code, arguments) -> code.endWith(compare(code, arguments, kind))
              : null;
    };
  }

  private static void equal(Snippet code, List<IrNode> arguments, VirtualKind.Box kind) {
    IrNode sameClass = code.add(Opcodes.INSTANCEOF, Sort.INT, kind.type(), arguments.get(1));
    Block otherClass = code.when(Opcodes.IF_ICMPNE, sameClass, IrNode.of(0));
    Block otherValue = code.when(Opcodes.IF_ICMPEQ, compare(code, arguments, kind), IrNode.of(0));
    code.endWith(IrNode.of(1));
    for (Block unequal : List.of(otherClass, otherValue)) {
      code.resume(unequal);
      code.endWith(IrNode.of(0));
    }
  }

  private static IrNode compare(Snippet code, List<IrNode> arguments, VirtualKind.Box kind) {
    MemberRef content = kind.fields().get(0);
    IrNode left = code.load(arguments.get(0), kind, content);
    IrNode right = unbox(code, arguments.get(1), content.type());
    String descriptor = "(" + content.descriptor() + content.descriptor() + ")I";
    return code.callStatic(kind.type(), "compare", descriptor, left, right);
  }

  /** A primitive conversion, as a cast does it in Java. */
  static IrNode convert(Snippet code, IrNode value, Type to) {
    Sort target = Sort.of(to);
    IrNode result = value;
    if (value.sort != target) {
      // The opcodes run I2L, I2F, I2D, L2I, L2F and so on: three for each source.
      int from = value.sort.ordinal() - Sort.INT.ordinal();
      int into = target.ordinal() - Sort.INT.ordinal();
      result = code.add(Opcodes.I2L + 3 * from + into - (into > from ? 1 : 0), target, null, value);
    }
    return switch (to.getSort()) {
      case Type.BYTE -> code.add(Opcodes.I2B, Sort.INT, null, result);
      case Type.SHORT -> code.add(Opcodes.I2S, Sort.INT, null, result);
      default -> result;
    };
  }
}
