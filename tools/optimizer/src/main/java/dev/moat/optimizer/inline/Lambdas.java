package dev.moat.optimizer.inline;

import dev.moat.bytecode.BoxTypes;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The method of a lambda, with the conversions that {@code LambdaMetafactory} specifies. */
final class Lambdas {
  private Lambdas() {}

  static boolean implementsMethod(Dynamic site, Member method) {
    return site.name().equals(method.name())
        && site.interfaceMethod().getDescriptor().equals(method.descriptor());
  }

  /** Calls the implementation with the captured values and then the given ones. */
  static void call(Snippet code, Dynamic site, List<Node> captures, List<Node> given) {
    Handle handle = site.implementation();
    Member method =
        new Member(handle.getOwner(), handle.getName(), handle.getDesc(), handle.isInterface());
    int opcode = opcode(handle);
    List<Type> wanted = new ArrayList<>(List.of(Type.getArgumentTypes(method.descriptor())));
    if (opcode != Opcodes.INVOKESTATIC && opcode != Op.CONSTRUCT) {
      wanted.add(0, Type.getObjectType(method.owner()));
    }
    if (opcode == Op.CONSTRUCT) {
      code.add(Op.INITIALIZE, Sort.VOID, method.owner());
    }
    List<Node> arguments = new ArrayList<>(captures);
    Type[] erased = site.interfaceMethod().getArgumentTypes();
    Type[] enforced = site.enforced().getArgumentTypes();
    for (int i = 0; i < given.size(); i++) {
      Node checked = convert(code, given.get(i), erased[i], enforced[i]);
      arguments.add(convert(code, checked, enforced[i], wanted.get(arguments.size())));
    }
    Type actual = opcode == Op.CONSTRUCT ? Type.getObjectType(method.owner()) : method.type();
    Node result = code.add(opcode, Sort.of(actual), method, arguments);
    Type promised = site.interfaceMethod().getReturnType();
    code.give(promised.getSort() == Type.VOID ? result : convert(code, result, actual, promised));
  }

  private static int opcode(Handle handle) {
    return switch (handle.getTag()) {
      case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
      case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
      case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
      case Opcodes.H_INVOKESPECIAL -> Opcodes.INVOKESPECIAL;
      case Opcodes.H_NEWINVOKESPECIAL -> Op.CONSTRUCT;
      default -> throw new Refusal("its implementation is no method");
    };
  }

  private static Node convert(Snippet code, Node value, Type from, Type to) {
    if (from.equals(to)) {
      return value;
    }
    if (Sort.of(to) == Sort.REFERENCE) {
      if (value.sort == Sort.REFERENCE) {
        return code.cast(value, to.getInternalName());
      }
      Type wrapped = BoxTypes.PRIMITIVE_OF.get(to.getInternalName());
      if (value.sort != Sort.VOID && (wrapped == null || wrapped.equals(from))) {
        return code.call(Opcodes.INVOKESTATIC, Boxes.valueOf(from), List.of(value));
      }
    } else if (value.sort == Sort.REFERENCE) {
      Type wrapped = BoxTypes.PRIMITIVE_OF.get(from.getInternalName());
      if (wrapped != null) {
        return Boxes.convert(code, Boxes.unbox(code, value, wrapped), to);
      }
    } else if (value.sort != Sort.VOID) {
      return Boxes.convert(code, value, to);
    }
    throw new Refusal("its call converts " + from.getClassName() + " to " + to.getClassName());
  }
}
