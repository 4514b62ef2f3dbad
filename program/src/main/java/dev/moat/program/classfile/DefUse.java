package dev.moat.program.classfile;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.analysis.Interpreter;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;
import org.objectweb.asm.tree.analysis.Value;

/**
 * For each operand of each instruction of a method, the definitions that reach it. A definition is
 * the ordinal of an instruction, a {@link #parameter}, or {@link #UNKNOWN}. Copies vanish, but the
 * store of an int into a local is a definition, since a branch may rule it out.
 */
public final class DefUse {
  /** A caught exception, or one of too many definitions. */
  public static final int UNKNOWN = Integer.MIN_VALUE;

  private static final long MAX_FRAME_SLOTS = 4_000_000;
  private static final int MAX_DEFINITIONS = 32;

  private final Code code;
  private final Map<AbstractInsnNode, Integer> ordinals = new HashMap<>();
  private final Map<Integer, List<Reaching>> operands = new HashMap<>();

  private record Reaching(int size, Set<Integer> definitions) implements Value {
    @Override
    public int getSize() {
      return size;
    }
  }

  private DefUse(Code code) {
    this.code = code;
    for (int at = 0; at < code.size(); at++) {
      ordinals.put(code.instruction(at), at);
    }
  }

  /** Null if the code is invalid or too large. */
  public static @Nullable DefUse of(Code code) {
    DefUse chains = new DefUse(code);
    return code.analyse(chains.new Recorder(), MAX_FRAME_SLOTS) == null ? null : chains;
  }

  /** The definition of a parameter, counting the receiver. It is its own inverse. */
  public static int parameter(int position) {
    return -1 - position;
  }

  public static boolean isParameter(int definition) {
    return definition < 0 && definition != UNKNOWN;
  }

  public Code code() {
    return code;
  }

  public int operandCount(int at) {
    return operands.getOrDefault(at, List.of()).size();
  }

  /** The definitions of an operand, sorted. The first operand is the deepest on the stack. */
  public List<Integer> definitions(int at, int operand) {
    return operand < operandCount(at)
        ? requireNonNull(operands.get(at)).get(operand).definitions().stream().sorted().toList()
        : List.of(UNKNOWN);
  }

  /**
   * The one instruction that defines an operand; null if there are several, or it is a parameter.
   */
  public @Nullable AbstractInsnNode onlyDefinition(int at, int operand) {
    List<Integer> all = definitions(at, operand);
    return all.size() == 1 && all.get(0) >= 0 ? code.instruction(all.get(0)) : null;
  }

  /** The calls of a constructor on the object of one definition. */
  public List<Integer> constructorCalls(int definition) {
    return IntStream.range(0, code.size())
        .filter(
            at ->
                code.instruction(at) instanceof MethodInsnNode call
                    && call.name.equals("<init>")
                    && definitions(at, 0).equals(List.of(definition)))
        .boxed()
        .toList();
  }

  /** The int or long that an instruction pushes, if it is a literal. */
  public static @Nullable Long literal(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) {
      return (long) opcode - Opcodes.ICONST_0;
    }
    if (opcode == Opcodes.LCONST_0 || opcode == Opcodes.LCONST_1) {
      return (long) opcode - Opcodes.LCONST_0;
    }
    if (instruction instanceof IntInsnNode push && opcode != Opcodes.NEWARRAY) {
      return (long) push.operand;
    }
    Object constant = instruction instanceof LdcInsnNode load ? load.cst : null;
    return constant instanceof Integer || constant instanceof Long
        ? Long.valueOf(((Number) constant).longValue())
        : null;
  }

  /** Values only grow, so the operands of an instruction's last visit are the fixed point. */
  private final class Recorder extends Interpreter<Reaching> {
    private final SourceInterpreter sizes = new SourceInterpreter();
    private final SourceValue any = new SourceValue(1);
    private int parameters;

    Recorder() {
      super(Opcodes.ASM9);
    }

    @Override
    public @Nullable Reaching newValue(@Nullable Type type) {
      return Type.VOID_TYPE.equals(type)
          ? null
          : new Reaching(type == null ? 1 : type.getSize(), Set.of(UNKNOWN));
    }

    @Override
    public Reaching newParameterValue(boolean isInstanceMethod, int local, Type type) {
      return new Reaching(type.getSize(), Set.of(parameter(parameters++)));
    }

    @Override
    public Reaching newOperation(AbstractInsnNode instruction) {
      return define(instruction, sizes.newOperation(instruction), List.of());
    }

    @Override
    public Reaching copyOperation(AbstractInsnNode instruction, Reaching value) {
      return instruction.getOpcode() == Opcodes.ISTORE
          ? define(instruction, any, List.of(value))
          : value;
    }

    @Override
    public Reaching unaryOperation(AbstractInsnNode instruction, Reaching value) {
      return define(instruction, sizes.unaryOperation(instruction, any), List.of(value));
    }

    @Override
    public Reaching binaryOperation(AbstractInsnNode instruction, Reaching left, Reaching right) {
      return define(
          instruction, sizes.binaryOperation(instruction, any, any), List.of(left, right));
    }

    @Override
    public Reaching ternaryOperation(
        AbstractInsnNode instruction, Reaching array, Reaching index, Reaching value) {
      return define(instruction, any, List.of(array, index, value));
    }

    @Override
    public Reaching naryOperation(AbstractInsnNode instruction, List<? extends Reaching> values) {
      return define(instruction, sizes.naryOperation(instruction, List.of()), List.copyOf(values));
    }

    @Override
    public void returnOperation(AbstractInsnNode instruction, Reaching value, Reaching expected) {}

    @Override
    public Reaching merge(Reaching left, Reaching right) {
      int size = Math.min(left.size(), right.size());
      if (left.definitions().contains(UNKNOWN)
          || left.definitions().containsAll(right.definitions())) {
        return size == left.size() ? left : new Reaching(size, left.definitions());
      }
      Set<Integer> all = new HashSet<>(left.definitions());
      all.addAll(right.definitions());
      boolean lost = all.size() > MAX_DEFINITIONS || all.contains(UNKNOWN);
      return new Reaching(size, lost ? Set.of(UNKNOWN) : all);
    }

    private Reaching define(AbstractInsnNode instruction, SourceValue result, List<Reaching> used) {
      int at = requireNonNull(ordinals.get(instruction));
      operands.put(at, used);
      return new Reaching(result.size, Set.of(at));
    }
  }
}
