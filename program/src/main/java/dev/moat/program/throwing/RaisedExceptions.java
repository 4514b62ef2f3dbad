package dev.moat.program.throwing;

import com.google.common.collect.Sets;
import dev.moat.bytecode.BoxTypes;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Tells whether an instruction may raise an exception of some types. A call is followed a few
 * levels if it has one target, and may otherwise raise anything: {@code throws} clauses bind only
 * the Java compiler. No answer depends on what was asked before.
 */
final class RaisedExceptions {
  /** Enough for the constructors from an application's exception up to {@code Throwable}. */
  private static final int MAX_DEPTH = 8;

  private static final String NULL_POINTER = "java/lang/NullPointerException";
  private static final String OUT_OF_BOUNDS = "java/lang/ArrayIndexOutOfBoundsException";
  private static final String BUILDER = "java/lang/StringBuilder";
  private static final List<String> RAISED_ANYWHERE =
      List.of("java/lang/VirtualMachineError", "java/lang/LinkageError");

  /** Final classes whose methods run no code of the program, unless an argument brings it. */
  private static final Set<String> VALUE_CLASSES =
      Sets.union(Set.of(Types.STRING, BUILDER, "java/lang/Math"), BoxTypes.PRIMITIVE_OF.keySet());

  private final Function<String, @Nullable ClassFile> classes;
  private final Memo<Query, Boolean> answers;

  private record Query(MethodRef method, List<String> caught, int depth) {}

  RaisedExceptions(Function<String, @Nullable ClassFile> classes, MemoGraph memos) {
    this.answers = new Memo<>(memos);
    this.classes = classes;
  }

  /** Answers for the instructions of one method. Not thread-safe. */
  final class InMethod {
    private final Code code;
    private final int depth;
    private @Nullable ThrownTypes thrown;

    private InMethod(Code code, int depth) {
      this.code = code;
      this.depth = depth;
    }

    /** Whether an instruction, or what it calls, may raise one of some exceptions. */
    boolean mayRaise(int at, List<String> caught) {
      if (caught.isEmpty()) {
        return false;
      }
      AbstractInsnNode instruction = code.instruction(at);
      if (jvmMayRaise(instruction, caught)) {
        return true;
      }
      if (instruction instanceof MethodInsnNode call) {
        return callMayRaise(code.method(), call, caught, depth);
      }
      if (instruction instanceof InvokeDynamicInsnNode call) {
        Site site = Site.at(at, call);
        boolean joinsValues =
            site != null && site.kind() == Site.Kind.CONCAT && takesValues(call.desc);
        return !joinsValues && !Lambda.isMadeBy(call);
      }
      if (instruction.getOpcode() != Opcodes.ATHROW) {
        return false;
      }
      thrown = thrown != null ? thrown : new ThrownTypes(code);
      return thrown.at(at).stream()
          .anyMatch(
              type ->
                  type.exact()
                      ? catches(caught, type.name())
                      : catches(caught, NULL_POINTER) || catchesSome(caught, type.name()));
    }
  }

  InMethod in(Code code) {
    return new InMethod(code, MAX_DEPTH);
  }

  /** Whether the JVM itself may raise one of some exceptions at an instruction. */
  boolean jvmMayRaise(AbstractInsnNode instruction, List<String> caught) {
    return RAISED_ANYWHERE.stream().anyMatch(type -> catchesSome(caught, type))
        || runTimeExceptions(instruction).stream().anyMatch(type -> catches(caught, type));
  }

  /** The code of the one method that a call can run, if the class that it names declares it. */
  @Nullable Code onlyTarget(MethodInsnNode call) {
    ClassFile file = classes.apply(call.owner);
    Member callee = file == null ? null : file.method(MethodRef.of(call));
    if (file == null || callee == null || callee.isAbstract() || callee.isNative()) {
      return null;
    }
    boolean bound =
        call.getOpcode() == Opcodes.INVOKESPECIAL
            || callee.isStatic()
            || callee.isPrivate()
            || callee.isFinal()
            || file.isFinal();
    return bound ? file.written(callee.ref()) : null;
  }

  private boolean callMayRaise(
      MethodRef caller, MethodInsnNode call, List<String> caught, int depth) {
    if (VALUE_CLASSES.contains(call.owner) && takesValues(call.desc)) {
      boolean fails = !wordsAMessage(call) && caught.stream().anyMatch(RaisedExceptions::isJdk);
      return fails || catches(caught, NULL_POINTER);
    }
    if (call.owner.equals(Types.THROWABLE) && call.name.equals("<init>")) {
      // Without a message of its own, it asks the cause for one.
      return call.desc.equals("(Ljava/lang/Throwable;)V");
    }
    Code callee = onlyTarget(call);
    if (callee != null && isJdk(caller.owner()) && isJdk(call.owner) && returnsAnException(call)) {
      return catchesSome(caught, "java/lang/RuntimeException");
    }
    return callee == null
        || bodyMayRaise(callee, caught, depth)
        || traceMayRaise(call, caught, depth);
  }

  /** The constructor of {@code Throwable} calls this method, which a subclass may override. */
  private boolean traceMayRaise(MethodInsnNode call, List<String> caught, int depth) {
    MethodRef fill = new MethodRef(call.owner, "fillInStackTrace", "()Ljava/lang/Throwable;");
    ClassFile file =
        call.name.equals("<init>") && !isJdk(call.owner) ? classes.apply(call.owner) : null;
    Member override = file == null ? null : file.method(fill);
    return file != null
        && override != null
        && (override.isNative() || bodyMayRaise(file.written(fill), caught, depth));
  }

  private boolean bodyMayRaise(Code code, List<String> caught, int depth) {
    if (depth == 0) {
      return true;
    }
    return answers.get(
        new Query(code.method(), caught, depth),
        () -> {
          InMethod body = new InMethod(code, depth - 1);
          return IntStream.range(0, code.size()).anyMatch(at -> body.mayRaise(at, caught));
        });
  }

  private static boolean wordsAMessage(MethodInsnNode call) {
    Type[] parameters = Type.getArgumentTypes(call.desc);
    return switch (call.name) {
      case "<init>" -> call.owner.equals(BUILDER) && !call.desc.equals("(I)V");
      case "append", "toString" -> parameters.length <= 1;
      case "valueOf" -> parameters.length == 1 && parameters[0].getSort() < Type.ARRAY;
      default -> false;
    };
  }

  private static boolean takesValues(String descriptor) {
    return Arrays.stream(Type.getArgumentTypes(descriptor))
        .allMatch(
            type -> type.getSort() < Type.ARRAY || VALUE_CLASSES.contains(type.getInternalName()));
  }

  private boolean returnsAnException(MethodInsnNode call) {
    Type result = Type.getReturnType(call.desc);
    return call.getOpcode() == Opcodes.INVOKESTATIC
        && result.getSort() == Type.OBJECT
        && mayExtend(result.getInternalName(), "java/lang/RuntimeException");
  }

  private static boolean isJdk(String name) {
    return name.startsWith("java/") || name.startsWith("jdk/internal/");
  }

  /** The exceptions that JVMS 6.5 lists for an instruction. */
  private static List<String> runTimeExceptions(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (opcode == Opcodes.AASTORE) {
      return List.of(NULL_POINTER, OUT_OF_BOUNDS, "java/lang/ArrayStoreException");
    }
    if ((opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)) {
      return List.of(NULL_POINTER, OUT_OF_BOUNDS);
    }
    return switch (opcode) {
      case Opcodes.IDIV, Opcodes.IREM, Opcodes.LDIV, Opcodes.LREM ->
          List.of("java/lang/ArithmeticException");
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY ->
          List.of("java/lang/NegativeArraySizeException");
      case Opcodes.CHECKCAST -> List.of("java/lang/ClassCastException");
      case Opcodes.MONITOREXIT -> List.of(NULL_POINTER, "java/lang/IllegalMonitorStateException");
      case Opcodes.INVOKESPECIAL ->
          ((MethodInsnNode) instruction).name.equals("<init>") ? List.of() : List.of(NULL_POINTER);
      case Opcodes.GETFIELD,
          Opcodes.PUTFIELD,
          Opcodes.ARRAYLENGTH,
          Opcodes.MONITORENTER,
          Opcodes.INVOKEVIRTUAL,
          Opcodes.INVOKEINTERFACE ->
          List.of(NULL_POINTER);
      default -> List.of();
    };
  }

  private boolean catches(List<String> caught, String exact) {
    return caught.stream().anyMatch(type -> mayExtend(exact, type));
  }

  /** Whether an exception of a class or of one of its subclasses may be caught. */
  private boolean catchesSome(List<String> caught, String bound) {
    return caught.stream().anyMatch(type -> mayExtend(bound, type) || mayExtend(type, bound));
  }

  /** A missing class may extend anything. */
  private boolean mayExtend(String type, String supertype) {
    for (String name = type; name != null && !name.equals(supertype); ) {
      ClassFile file = classes.apply(name);
      if (file == null) {
        return true;
      }
      if (file.superName() == null) {
        return false;
      }
      name = file.superName();
    }
    return true;
  }
}
