package dev.moat.callgraph.types.context;

import dev.moat.bytecode.BoxTypes;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * What is known of the result of each instruction, given its operands.
 *
 * @param depth how many results and fields in a row may still be followed
 */
record ValueRules(ContextTypes types, BodyValues body, int depth) {
  KnownValue evaluate(int at, AbstractInsnNode instruction, boolean followsCalls) {
    if (instruction instanceof MethodInsnNode named) {
      return followsCalls ? result(at, named) : KnownValue.ANY;
    }
    return switch (instruction.getOpcode()) {
      case Opcodes.ACONST_NULL -> KnownValue.NULL;
      case Opcodes.NEW -> made(at, ((TypeInsnNode) instruction).desc);
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY -> array(at);
      case Opcodes.ARRAYLENGTH -> length(body.operand(at, 0));
      case Opcodes.CHECKCAST -> body.operand(at, 0);
      case Opcodes.GETFIELD, Opcodes.GETSTATIC -> load(at, (FieldInsnNode) instruction);
      case Opcodes.INVOKEDYNAMIC -> lambda(at);
      case Opcodes.IADD -> computed(at, Integer::sum);
      case Opcodes.ISUB -> computed(at, (left, right) -> left - right);
      case Opcodes.IAND -> computed(at, (left, right) -> left & right);
      default -> literal(instruction);
    };
  }

  /** The declared type of its result; null if that tells nothing. */
  static @Nullable String typeOf(AbstractInsnNode instruction) {
    if (instruction instanceof FieldInsnNode access) {
      return Types.ofDescriptor(access.desc);
    }
    if (instruction instanceof MethodInsnNode named) {
      return Types.of(Type.getReturnType(named.desc));
    }
    if (instruction instanceof InvokeDynamicInsnNode dynamic) {
      return Types.of(Type.getReturnType(dynamic.desc));
    }
    if (instruction instanceof LdcInsnNode load && load.cst instanceof String) {
      return Types.STRING;
    }
    return switch (instruction.getOpcode()) {
      case Opcodes.CHECKCAST -> ((TypeInsnNode) instruction).desc;
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY -> KnownObject.ARRAY;
      default -> null;
    };
  }

  private KnownValue literal(AbstractInsnNode instruction) {
    if (instruction instanceof LdcInsnNode load
        && load.cst instanceof Type type
        && type.getSort() != Type.METHOD) {
      return KnownValue.of(KnownObject.denoting(Types.CLASS, type));
    }
    Long number = types.options.prunes() ? DefUse.literal(instruction) : null;
    return number == null || number != number.intValue()
        ? KnownValue.ANY
        : KnownValue.of(number.intValue());
  }

  private KnownValue computed(int at, BinaryOperator<Integer> operation) {
    Integer left = body.operand(at, 0).number();
    Integer right = left == null ? null : body.operand(at, 1).number();
    return left == null || right == null
        ? KnownValue.ANY
        : KnownValue.of(operation.apply(left, right));
  }

  private KnownValue array(int at) {
    KnownValue length = body.operand(at, 0);
    return KnownValue.of(
        KnownObject.made(
            KnownObject.ARRAY, null, length.number() == null ? List.of() : List.of(length)));
  }

  private static KnownValue length(KnownValue arrays) {
    return arrays.objects() == null || arrays.objects().isEmpty()
        ? KnownValue.ANY
        : arrays.objects().stream()
            .map(
                array ->
                    array.type().equals(KnownObject.ARRAY) && !array.arguments().isEmpty()
                        ? array.arguments().get(0)
                        : KnownValue.ANY)
            .reduce(KnownValue.NOTHING, KnownValue::join);
  }

  private KnownValue made(int at, String type) {
    List<Integer> calls = body.uses.constructorCalls(at);
    Member constructor =
        calls.size() == 1
                && body.uses.code().instruction(calls.get(0)) instanceof MethodInsnNode named
            ? types.hierarchy.resolve(MethodRef.of(named))
            : null;
    if (constructor == null || !body.isLive(calls.get(0))) {
      return KnownValue.of(KnownObject.of(type));
    }
    List<KnownValue> arguments = body.arguments(calls.get(0));
    return KnownValue.of(
        KnownObject.made(type, constructor, arguments.subList(1, arguments.size())));
  }

  private KnownValue lambda(int at) {
    Lambda lambda = body.uses.code().lambda(at);
    return lambda == null
        ? KnownValue.ANY
        : KnownValue.of(KnownObject.made(lambda.className(), null, body.arguments(at)));
  }

  private KnownValue load(int at, FieldInsnNode access) {
    Type primitive = access.name.equals("TYPE") ? BoxTypes.PRIMITIVE_OF.get(access.owner) : null;
    if (primitive != null) {
      return KnownValue.of(KnownObject.denoting(Types.CLASS, primitive));
    }
    FieldRef field = types.hierarchy.resolve(FieldRef.of(access));
    if (field == null || depth == 0 || !isTelling(field.type(), access.desc)) {
      return KnownValue.ANY;
    }
    KnownValue holders =
        access.getOpcode() == Opcodes.GETFIELD ? body.operand(at, 0) : KnownValue.ANY;
    return types.fields.of(field, holders, depth - 1);
  }

  /** Whether a value of a type may be worth following. */
  private boolean isTelling(@Nullable String type, String descriptor) {
    if (type == null || Types.isArray(type)) {
      return types.options.prunes()
          && (type != null || descriptor.equals("I") || descriptor.equals("Z"));
    }
    return !type.startsWith("java/lang/String");
  }

  private KnownValue result(int at, MethodInsnNode named) {
    MethodRef method = MethodRef.of(named);
    String type = method.resultType();
    if (type == null || Types.isArray(type) || !isTelling(type, "")) {
      return KnownValue.ANY;
    }
    Type shape =
        type.equals(KnownObject.HANDLE)
            ? types.options.handles().apply(named, body.arguments(at))
            : null;
    if (shape != null) {
      return KnownValue.of(KnownObject.denoting(KnownObject.HANDLE, shape));
    }
    List<TypedCall> targets =
        depth == 0 ? null : types.targets(named.getOpcode(), method, body.arguments(at));
    KnownValue all = targets == null ? KnownValue.ANY : KnownValue.NOTHING;
    for (int i = 0; targets != null && i < targets.size() && !all.equals(KnownValue.ANY); i++) {
      all = all.join(types.result(targets.get(i), depth - 1));
    }
    return all;
  }
}
