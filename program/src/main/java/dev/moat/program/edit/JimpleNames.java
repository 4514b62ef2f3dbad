package dev.moat.program.edit;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.constant.ClassConstant;
import sootup.core.jimple.common.constant.IntConstant;
import sootup.core.jimple.common.constant.MethodHandle;
import sootup.core.jimple.common.constant.MethodType;
import sootup.core.jimple.common.constant.StringConstant;
import sootup.core.signatures.FieldSignature;
import sootup.core.signatures.MethodSignature;
import sootup.core.types.ArrayType;
import sootup.core.types.ClassType;
import sootup.core.types.VoidType;

/** SootUp's types, signatures and constants, as a class file spells them. */
public final class JimpleNames {
  private JimpleNames() {}

  /** SootUp's ranges of integers, and its unknown type, count as {@code int}. */
  public static Type type(sootup.core.types.Type type) {
    if (type instanceof ArrayType array) {
      return Type.getType(
          "[".repeat(array.getDimension()) + type(array.getBaseType()).getDescriptor());
    }
    if (type instanceof ClassType named) {
      return named(named.getFullyQualifiedName());
    }
    return type instanceof VoidType
        ? Type.VOID_TYPE
        : Types.PRIMITIVES.getOrDefault(type.toString(), Type.INT_TYPE);
  }

  /**
   * In a type test, and as the owner of {@code clone}, SootUp takes an array for a class called
   * {@code int[]}.
   */
  private static Type named(String name) {
    if (!name.endsWith("[]")) {
      return Type.getObjectType(name.replace('.', '/'));
    }
    String element = name.substring(0, name.length() - "[]".length());
    return Type.getType(
        "[" + Types.PRIMITIVES.getOrDefault(element, named(element)).getDescriptor());
  }

  public static MethodRef method(MethodSignature method) {
    return new MethodRef(
        type(method.getDeclClassType()).getInternalName(),
        method.getName(),
        descriptor(method.getType(), method.getParameterTypes()));
  }

  static FieldRef field(FieldSignature field) {
    return new FieldRef(
        type(field.getDeclClassType()).getInternalName(),
        field.getName(),
        type(field.getType()).getDescriptor());
  }

  /** The constant for {@code ldc} or a bootstrap method; null for any other value. */
  static @Nullable Object constant(Value value) {
    if (value instanceof StringConstant text) {
      return text.getValue();
    }
    if (value instanceof IntConstant number) {
      return number.getValue();
    }
    if (value instanceof ClassConstant literal) {
      return Type.getType(literal.getValue());
    }
    if (value instanceof MethodType type) {
      return Type.getMethodType(descriptor(type.getReturnType(), type.getParameterTypes()));
    }
    return value instanceof MethodHandle handle ? handle(handle) : null;
  }

  private static Handle handle(MethodHandle handle) {
    int tag = handle.getKind().getValue();
    if (handle.getReferenceSignature() instanceof MethodSignature signature) {
      MethodRef method = method(signature);
      return new Handle(
          tag,
          method.owner(),
          method.name(),
          method.descriptor(),
          tag == Opcodes.H_INVOKEINTERFACE);
    }
    FieldRef field = field((FieldSignature) handle.getReferenceSignature());
    return new Handle(tag, field.owner(), field.name(), field.descriptor(), false);
  }

  private static String descriptor(
      sootup.core.types.Type result, List<? extends sootup.core.types.Type> parameters) {
    return Type.getMethodDescriptor(
        type(result), parameters.stream().map(JimpleNames::type).toArray(Type[]::new));
  }
}
