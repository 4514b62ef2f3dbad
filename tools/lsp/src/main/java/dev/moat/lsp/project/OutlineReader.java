package dev.moat.lsp.project;

import dev.moat.api.MethodId;
import dev.moat.bytecode.InlinedLines;
import dev.moat.lsp.text.Anchors.Mark;
import dev.moat.lsp.text.SourceToken;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Reads the debug information of a class file. */
final class OutlineReader extends ClassVisitor {
  private static final List<String> PRIMITIVES =
      List.of("boolean", "char", "float", "double", "byte", "short", "int", "long");
  private static final int ENUM_NAME_AND_ORDINAL = 2;

  private final List<Outline.Method> methods = new ArrayList<>();
  private final Set<String> relatives = new HashSet<>();
  private InlinedLines inlined = InlinedLines.NONE;
  private @Nullable String sourceFile;
  private String owner = "";
  private int hiddenInConstructor;
  private int offset;

  private OutlineReader() {
    super(Opcodes.ASM9);
  }

  static Optional<String> sourceFile(byte[] classFile) {
    return read(classFile, ClassReader.SKIP_CODE).map(reader -> reader.sourceFile);
  }

  static Optional<Outline> outline(byte[] classFile) {
    return read(classFile, ClassReader.SKIP_FRAMES)
        .map(reader -> new Outline(reader.methods, reader.relatives));
  }

  private static Optional<OutlineReader> read(byte[] classFile, int flags) {
    OutlineReader outline = new OutlineReader();
    try {
      new ClassReader(classFile) {
        @Override
        protected void readBytecodeInstructionOffset(int bytecodeOffset) {
          outline.offset = bytecodeOffset;
        }
      }.accept(outline, flags);
      return Optional.of(outline);
    } catch (RuntimeException malformed) {
      // ASM has no one exception for a bad class, which the analysis names as a problem anyway.
      return Optional.empty();
    }
  }

  @Override
  public void visit(
      int version,
      int access,
      String name,
      @Nullable String signature,
      @Nullable String parent,
      String @Nullable [] interfaces) {
    owner = name;
    hiddenInConstructor = (access & Opcodes.ACC_ENUM) != 0 ? ENUM_NAME_AND_ORDINAL : 0;
  }

  @Override
  public void visitSource(@Nullable String source, @Nullable String sourceMap) {
    sourceFile = source;
    inlined = new InlinedLines(Objects.toString(sourceMap, ""));
  }

  @Override
  public void visitInnerClass(
      String name, @Nullable String outer, @Nullable String simpleName, int access) {
    relatives.add(name.replace('/', '.'));
    if (name.equals(owner) && outer != null) {
      relatives.add(outer.replace('/', '.'));
      hiddenInConstructor += (access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
    }
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    if ((access & Opcodes.ACC_BRIDGE) != 0) {
      return null;
    }
    boolean constructor = name.equals("<init>");
    String written = constructor ? simple(owner) : name;
    return new Body(
        new Outline.Method(
            new MethodId(owner.replace('/', '.'), name, descriptor),
            (access & Opcodes.ACC_SYNTHETIC) != 0 ? "" : written,
            constructor ? hiddenInConstructor : 0,
            new TreeMap<>(),
            new ArrayList<>()));
  }

  /** Empty for an anonymous class. */
  private static String simple(String type) {
    return type.replaceFirst("(?s)^.*[/.$]\\d*", "");
  }

  private final class Body extends MethodVisitor {
    private final Outline.Method method;

    Body(Outline.Method method) {
      super(Opcodes.ASM9);
      this.method = method;
    }

    @Override
    public void visitLineNumber(int line, Label start) {
      method.lines().put(offset, inlined.inFile(line) - 1);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
      if (opcode == Opcodes.NEW) {
        mark(SourceToken.Kind.OBJECT, simple(type));
      } else if (opcode == Opcodes.ANEWARRAY) {
        markArray(Type.getObjectType(type));
      }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      if (opcode == Opcodes.NEWARRAY) {
        mark(SourceToken.Kind.ARRAY, PRIMITIVES.get(operand - Opcodes.T_BOOLEAN));
      }
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
      markArray(Type.getType(descriptor));
    }

    @Override
    public void visitMethodInsn(
        int opcode, String type, String name, String descriptor, boolean isInterface) {
      if (name.equals("<init>")) {
        mark(SourceToken.Kind.CONSTRUCTOR, simple(type));
      } else {
        mark(SourceToken.Kind.CALL, name);
      }
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      if (bootstrap.getOwner().equals("java/lang/invoke/LambdaMetafactory")) {
        mark(SourceToken.Kind.LAMBDA, "");
      }
    }

    @Override
    public void visitEnd() {
      if (!method.lines().isEmpty()) {
        methods.add(method);
      }
    }

    private void markArray(Type type) {
      Type element = type.getSort() == Type.ARRAY ? type.getElementType() : type;
      mark(SourceToken.Kind.ARRAY, simple(element.getClassName()));
    }

    private void mark(SourceToken.Kind kind, String name) {
      if (!method.lines().isEmpty()) {
        method
            .marks()
            .add(new Mark(method.id(), offset, method.lineAt(offset), new SourceToken(kind, name)));
      }
    }
  }
}
