package dev.moat.optimizer.inline;

import dev.moat.bytecode.BoxTypes;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** The method of a lambda, with the conversions that {@code LambdaMetafactory} specifies. */
final class LambdaCalls {
  private LambdaCalls() {}

  static boolean implementsMethod(DynamicCall site, MemberRef method) {
    return site.name().equals(method.name())
        && site.interfaceMethod().getDescriptor().equals(method.descriptor());
  }

  /** Calls the implementation with the captured values and then the given ones. */
  static void call(Snippet code, DynamicCall site, List<IrNode> captures, List<IrNode> given) {
    Handle handle = site.implementation();
    MemberRef method =
        new MemberRef(handle.getOwner(), handle.getName(), handle.getDesc(), handle.isInterface());
    int opcode = opcode(handle);
    List<Type> wanted = new ArrayList<>(List.of(Type.getArgumentTypes(method.descriptor())));
    if (opcode != Opcodes.INVOKESTATIC && opcode != Op.CONSTRUCT) {
      wanted.add(0, Type.getObjectType(method.owner()));
    }
    if (opcode == Op.CONSTRUCT) {
      code.add(Op.INITIALIZE, Sort.VOID, method.owner());
    }
    List<IrNode> arguments = new ArrayList<>(captures);
    Type[] erased = site.interfaceMethod().getArgumentTypes();
    Type[] enforced = site.enforced().getArgumentTypes();
    for (int i = 0; i < given.size(); i++) {
      IrNode checked = convert(code, given.get(i), erased[i], enforced[i]);
      arguments.add(convert(code, checked, enforced[i], wanted.get(arguments.size())));
    }
    Type actual = opcode == Op.CONSTRUCT ? Type.getObjectType(method.owner()) : method.type();
    IrNode result = code.add(opcode, Sort.of(actual), method, arguments);
    Type promised = site.interfaceMethod().getReturnType();
    code.endWith(
        promised.getSort() == Type.VOID ? result : convert(code, result, actual, promised));
  }

  private static int opcode(Handle handle) {
    return switch (handle.getTag()) {
      case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
      case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
      case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
      case Opcodes.H_INVOKESPECIAL -> Opcodes.INVOKESPECIAL;
      case Opcodes.H_NEWINVOKESPECIAL -> Op.CONSTRUCT;
      default -> throw new Bailout("its implementation is no method");
    };
  }

  private static IrNode convert(Snippet code, IrNode value, Type from, Type to) {
    if (from.equals(to)) {
      return value;
    }
    if (Sort.of(to) == Sort.REFERENCE) {
      if (value.sort == Sort.REFERENCE) {
        return code.cast(value, to.getInternalName());
      }
      Type wrapped = BoxTypes.PRIMITIVE_OF.get(to.getInternalName());
      if (value.sort != Sort.VOID && (wrapped == null || wrapped.equals(from))) {
        return code.call(Opcodes.INVOKESTATIC, BoxIntrinsics.valueOf(from), List.of(value));
      }
    } else if (value.sort == Sort.REFERENCE) {
      Type wrapped = BoxTypes.PRIMITIVE_OF.get(from.getInternalName());
      if (wrapped != null) {
        return BoxIntrinsics.convert(code, BoxIntrinsics.unbox(code, value, wrapped), to);
      }
    } else if (value.sort != Sort.VOID) {
      return BoxIntrinsics.convert(code, value, to);
    }
    throw new Bailout("its call converts " + from.getClassName() + " to " + to.getClassName());
  }
}
