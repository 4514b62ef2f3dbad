package dev.moat.program.classfile;

import dev.moat.bytecode.BoxTypes;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;

/**
 * Spins the class of a lambda, much as the JVM does. From then on a lambda is an ordinary object
 * whose fields are its captures, and no other rule needs to know about it.
 */
public final class LambdaClass {
  private static final Type OBJECT = Type.getObjectType(Types.OBJECT);

  private LambdaClass() {}

  public static ClassFile spin(Lambda lambda, ClassFile host) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    String[] interfaces = lambda.interfaces().toArray(String[]::new);
    writer.visit(
        Opcodes.V17, Opcodes.ACC_FINAL, lambda.className(), null, Types.OBJECT, interfaces);
    for (int i = 0; i < lambda.captures().size(); i++) {
      FieldRef field = lambda.captureField(i);
      writer.visitField(Opcodes.ACC_FINAL, field.name(), field.descriptor(), null, null);
    }
    for (Type descriptor : lambda.descriptors()) {
      String name = lambda.methodName();
      String type = descriptor.getDescriptor();
      MethodVisitor method = writer.visitMethod(Opcodes.ACC_PUBLIC, name, type, null, null);
      forward(lambda, descriptor, new GeneratorAdapter(method, Opcodes.ACC_PUBLIC, name, type));
    }
    return host.withBytes(writer.toByteArray());
  }

  /** Whether the captures and the arguments add up to what the implementation takes. */
  static boolean fits(Lambda lambda) {
    if (lambda.implementation().getTag() <= Opcodes.H_PUTSTATIC
        || lambda.instantiated().getSort() != Type.METHOD) {
      return false;
    }
    int passed = parameters(lambda.implementation()).size() - lambda.captures().size();
    return lambda.instantiated().getArgumentCount() == passed
        && lambda.descriptors().stream()
            .allMatch(type -> type.getSort() == Type.METHOD && type.getArgumentCount() == passed);
  }

  private static List<Type> parameters(Handle target) {
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(target.getDesc())));
    if (target.getTag() != Opcodes.H_INVOKESTATIC
        && target.getTag() != Opcodes.H_NEWINVOKESPECIAL) {
      parameters.add(0, Type.getObjectType(target.getOwner()));
    }
    return parameters;
  }

  private static void forward(Lambda lambda, Type descriptor, GeneratorAdapter code) {
    Handle target = lambda.implementation();
    Type result = Type.getReturnType(target.getDesc());
    if (target.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
      result = Type.getObjectType(target.getOwner());
      code.newInstance(result);
      code.dup();
    }
    int captures = lambda.captures().size();
    for (int i = 0; i < captures; i++) {
      FieldRef field = lambda.captureField(i);
      code.loadThis();
      code.visitFieldInsn(Opcodes.GETFIELD, field.owner(), field.name(), field.descriptor());
    }
    List<Type> wanted = parameters(target);
    Type[] given = descriptor.getArgumentTypes();
    Type[] instantiated = lambda.instantiated().getArgumentTypes();
    for (int i = 0; i < given.length; i++) {
      code.loadArg(i);
      convert(code, given[i], instantiated[i]);
      convert(code, instantiated[i], wanted.get(captures + i));
    }
    code.visitMethodInsn(
        opcode(target),
        target.getOwner(),
        target.getName(),
        target.getDesc(),
        target.isInterface());
    if (descriptor.getReturnType().getSort() != Type.VOID && result.getSort() != Type.VOID) {
      convert(code, result, descriptor.getReturnType());
    }
    code.returnValue();
    code.endMethod();
  }

  private static int opcode(Handle target) {
    return switch (target.getTag()) {
      case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
      case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
      case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
      default -> Opcodes.INVOKESPECIAL;
    };
  }

  private static void convert(GeneratorAdapter code, Type from, Type to) {
    String source = Types.of(from);
    String target = Types.of(to);
    if (source == null) {
      Type primitive = target == null ? to : BoxTypes.PRIMITIVE_OF.getOrDefault(target, from);
      code.cast(from, primitive);
      if (target != null) {
        code.valueOf(primitive);
      }
    } else if (target == null) {
      Type primitive = BoxTypes.PRIMITIVE_OF.get(source);
      if (primitive == null) {
        code.unbox(to);
      } else {
        code.invokeVirtual(from, unboxing(primitive));
        code.cast(primitive, to);
      }
    } else if (!from.equals(to) && !to.equals(OBJECT)) {
      code.checkCast(to);
    }
  }

  private static Method unboxing(Type primitive) {
    return new Method(primitive.getClassName() + "Value", primitive, new Type[0]);
  }
}
