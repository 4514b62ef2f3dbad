package dev.moat.advice.code;

import dev.moat.api.Position;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * An instruction, and the value that it makes. Loads, stores and casts make none: a use leads
 * straight to the instructions that may have made its value. A parameter is an instruction too.
 */
public final class Instruction {
  private static final List<String> PRIMITIVE_ARRAYS =
      List.of("boolean", "char", "float", "double", "byte", "short", "int", "long");

  private final DataFlow method;
  private final AbstractInsnNode node;
  private final int offset;
  private final int line;
  final List<Set<Instruction>> operands = new ArrayList<>();
  final List<Operand> uses = new ArrayList<>();
  final Set<Instruction> successors = new LinkedHashSet<>();
  final Set<Instruction> handlers = new LinkedHashSet<>();

  /** The local variables that hold its value, each by its slot and any name. */
  final Set<String> locals = new HashSet<>();

  @Nullable String variable;

  Instruction(DataFlow method, AbstractInsnNode node, int offset, int line) {
    this.method = method;
    this.node = node;
    this.offset = offset;
    this.line = line;
  }

  public DataFlow method() {
    return method;
  }

  public AbstractInsnNode node() {
    return node;
  }

  public int opcode() {
    return node.getOpcode();
  }

  /** Negative for a parameter or a caught exception. */
  public int offset() {
    return offset;
  }

  /** The line as the class file and a stack trace have it; 0 if there is none. */
  public int compiledLine() {
    return line;
  }

  /** With the line in the source file. */
  public Position position() {
    return method.owner().position(method.id(), offset, line);
  }

  /** Such as {@code Parser.parse:40}. */
  public String where() {
    Integer inFile = position().line();
    return simple(method.id().className())
        + "."
        + method.id().name()
        + (inFile == null ? "" : ":" + inFile);
  }

  /** For each operand, the instructions that may have made it. */
  public List<Set<Instruction>> operands() {
    return operands;
  }

  /** The instruction that makes an operand, if there is exactly one. */
  public Optional<Instruction> operand(int index) {
    return index < operands.size() && operands.get(index).size() == 1
        ? operands.get(index).stream().findFirst()
        : Optional.empty();
  }

  /** The uses of its value, but for the call of its constructor. */
  public List<Operand> uses() {
    return uses.stream().filter(use -> !use.receives(Set.of("<init>"))).toList();
  }

  /** The use of its value, if there is exactly one. */
  public Optional<Operand> onlyUse() {
    return Optional.of(uses()).filter(all -> all.size() == 1).map(all -> all.get(0));
  }

  /** For {@code new}, the call of the constructor; else the instruction itself. */
  public Instruction invocation() {
    return uses.stream()
        .filter(use -> opcode() == Opcodes.NEW && use.receives(Set.of("<init>")))
        .map(Operand::user)
        .findFirst()
        .orElse(this);
  }

  /** The operands that are no receiver; for {@code new}, those of the constructor. */
  public List<Set<Instruction>> arguments() {
    Instruction call = invocation();
    return call.operands.stream().skip(call.hasReceiver() ? 1 : 0).toList();
  }

  /** Whether it is in a {@code try}. */
  public boolean hasHandler() {
    return !handlers.isEmpty();
  }

  public boolean isParameter() {
    return method.parameters().contains(this);
  }

  public boolean isCall() {
    return node instanceof MethodInsnNode;
  }

  public boolean hasReceiver() {
    return isCall() && opcode() != Opcodes.INVOKESTATIC;
  }

  public boolean isNewArray() {
    return opcode() == Opcodes.NEWARRAY
        || opcode() == Opcodes.ANEWARRAY
        || opcode() == Opcodes.MULTIANEWARRAY;
  }

  public boolean isNew() {
    return opcode() == Opcodes.NEW || isNewArray();
  }

  public boolean mayAllocate() {
    return isNew() || isCall() || opcode() == Opcodes.INVOKEDYNAMIC;
  }

  /** Whether it is a concatenation by {@code invokedynamic}. */
  public boolean isConcat() {
    return isBootstrappedBy("java/lang/invoke/StringConcatFactory");
  }

  public boolean isLambda() {
    return isBootstrappedBy("java/lang/invoke/LambdaMetafactory");
  }

  public boolean isCapturingLambda() {
    return isLambda() && !operands.isEmpty();
  }

  private boolean isBootstrappedBy(String factory) {
    return node instanceof InvokeDynamicInsnNode call && call.bsm.getOwner().equals(factory);
  }

  /** The class that a call or a field access names, such as {@code a.B$C}; else empty. */
  public String owner() {
    String owner = node instanceof FieldInsnNode field ? field.owner : "";
    return (node instanceof MethodInsnNode call ? call.owner : owner).replace('/', '.');
  }

  /** The name of the method or the field; else empty. */
  public String name() {
    String name = node instanceof FieldInsnNode field ? field.name : "";
    return node instanceof MethodInsnNode call ? call.name : name;
  }

  /** The descriptor of the method, the dynamic call or the field; else empty. */
  public String descriptor() {
    if (node instanceof InvokeDynamicInsnNode dynamic) {
      return dynamic.desc;
    }
    String descriptor = node instanceof FieldInsnNode field ? field.desc : "";
    return node instanceof MethodInsnNode call ? call.desc : descriptor;
  }

  /** Such as {@code java.lang.String#format}. */
  public String member() {
    return owner() + "#" + name();
  }

  /** The declared type of its value, such as {@code a.Point} or {@code int[]}; else empty. */
  public String type() {
    if (node instanceof TypeInsnNode typed && isNew()) {
      return Type.getObjectType(typed.desc).getClassName() + (isNewArray() ? "[]" : "");
    }
    if (node instanceof IntInsnNode array && isNewArray()) {
      return PRIMITIVE_ARRAYS.get(array.operand - Opcodes.T_BOOLEAN) + "[]";
    }
    if (node instanceof MultiANewArrayInsnNode array) {
      return Type.getType(array.desc).getClassName();
    }
    if (node instanceof LdcInsnNode constant && constant.cst instanceof String) {
      return "java.lang.String";
    }
    String descriptor = descriptor();
    return descriptor.isEmpty()
        ? method.parameterType(this)
        : Type.getType(descriptor.substring(descriptor.lastIndexOf(')') + 1)).getClassName();
  }

  public boolean isConstant() {
    return opcode() >= Opcodes.ACONST_NULL && opcode() <= Opcodes.LDC;
  }

  /** The operand, if it is always the same string literal. */
  public Optional<String> literal(int index) {
    return operand(index)
        .map(
            made -> made.node instanceof LdcInsnNode ldc && ldc.cst instanceof String s ? s : null);
  }

  /** The local variable that its value is first stored in, if the class file names it. */
  public Optional<String> variable() {
    return Optional.ofNullable(variable);
  }

  /**
   * The values that its local variables hold at any time, which a change of their type concerns.
   */
  public Stream<Instruction> valuesOfItsVariables() {
    return Stream.concat(method.parameters().stream(), method.instructions().stream())
        .filter(other -> equals(other) || !Collections.disjoint(locals, other.locals));
  }

  /** A class name without its package. */
  public static String simple(String className) {
    return className.substring(className.lastIndexOf('.') + 1);
  }
}
