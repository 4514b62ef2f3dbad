package dev.moat.program.classfile;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.NameTable;
import dev.moat.program.symbol.Types;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Throws unless every name and descriptor in a class is well formed, so that nothing downstream has
 * to doubt them. ASM itself accepts whatever the constant pool holds. On the way it notes the
 * classes that are named.
 */
final class FormatCheck extends ClassVisitor {
  private static final String PRIMITIVES = "BCDFIJSZ";

  private final Set<String> classNames = new HashSet<>();
  private final Set<String> descriptors = new HashSet<>();

  FormatCheck() {
    super(Opcodes.ASM9);
  }

  List<String> classNames() {
    return List.copyOf(classNames);
  }

  @Override
  public void visit(
      int version,
      int access,
      String name,
      @Nullable String generic,
      @Nullable String parent,
      String[] interfaces) {
    className(name);
    require(parent != null || name.equals(Types.OBJECT));
    if (parent != null) {
      className(parent);
    }
    for (String implemented : interfaces) {
      className(implemented);
    }
  }

  @Override
  public void visitPermittedSubclass(String subclass) {
    require(isClassName(subclass));
  }

  @Override
  public @Nullable FieldVisitor visitField(
      int access,
      String name,
      String descriptor,
      @Nullable String generic,
      @Nullable Object value) {
    member(name, descriptor, false);
    return null;
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String generic,
      String @Nullable [] thrown) {
    member(name, descriptor, true);
    return new Operands();
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException("a malformed name or descriptor");
    }
  }

  private static boolean isClassName(String name) {
    return !name.isEmpty() && !Types.isArray(name) && name.indexOf('.') < 0;
  }

  private void className(String name) {
    require(isClassName(name));
    classNames.add(NameTable.shared(name));
  }

  private void type(String name) {
    if (Types.isArray(name)) {
      require(skipType(name, 0) == name.length());
    } else {
      className(name);
    }
  }

  private void member(String name, String descriptor, boolean method) {
    require(!name.isEmpty() && descriptor.startsWith("(") == method);
    if (!descriptors.add(descriptor)) {
      return;
    }
    int at = 0;
    if (method) {
      at++;
      while (descriptor.charAt(at) != ')') {
        at = skipType(descriptor, at);
      }
      at++;
    }
    int end = method && descriptor.charAt(at) == 'V' ? at + 1 : skipType(descriptor, at);
    require(end == descriptor.length());
  }

  private int skipType(String descriptor, int start) {
    int at = start;
    while (descriptor.charAt(at) == '[') {
      at++;
    }
    if (descriptor.charAt(at) == 'L') {
      int end = descriptor.indexOf(';', at);
      require(end > at + 1 && descriptor.charAt(at + 1) != '[');
      classNames.add(NameTable.shared(descriptor.substring(at + 1, end)));
      return end + 1;
    }
    require(PRIMITIVES.indexOf(descriptor.charAt(at)) >= 0);
    return at + 1;
  }

  private void constant(Object value) {
    if (requireNonNull(value) instanceof Handle handle) {
      type(handle.getOwner());
      member(handle.getName(), handle.getDesc(), handle.getTag() > Opcodes.H_PUTSTATIC);
    } else if (value instanceof Type type) {
      member("constant", type.getDescriptor(), type.getSort() == Type.METHOD);
    } else if (value instanceof ConstantDynamic dynamic) {
      member(dynamic.getName(), dynamic.getDescriptor(), false);
      constant(dynamic.getBootstrapMethod());
      for (int i = 0; i < dynamic.getBootstrapMethodArgumentCount(); i++) {
        constant(dynamic.getBootstrapMethodArgument(i));
      }
    }
  }

  private final class Operands extends MethodVisitor {
    Operands() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      require(
          opcode != Opcodes.NEWARRAY
              || (operand >= Opcodes.T_BOOLEAN && operand <= Opcodes.T_LONG));
    }

    @Override
    public void visitTypeInsn(int opcode, String name) {
      type(name);
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
      className(owner);
      member(name, descriptor, false);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      type(owner);
      member(name, descriptor, true);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      member(name, descriptor, true);
      constant(bootstrap);
      for (Object argument : arguments) {
        constant(argument);
      }
    }

    @Override
    public void visitLdcInsn(Object value) {
      constant(value);
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
      type(descriptor);
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String caught) {
      if (caught != null) {
        className(caught);
      }
    }
  }
}
