package dev.moat.effects.identity;

import dev.moat.bytecode.Jumps;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Proves that {@code equals} returns true, and does nothing else, for an object and its
 * <em>twin</em>: itself, or another of its class with the same fields. Only then may {@code ==}
 * stand in for it.
 *
 * <p>Every path is executed symbolically, into the callees. The one assumption is that an object in
 * a field is equal to itself.
 *
 * <pre>{@code
 * return o instanceof P p && Double.compare(x, p.x) == 0;  // proven
 * return o instanceof P p && x == p.x;                     // false for NaN
 * return o instanceof P p && name.equals(p.name);          // throws if name is null
 * }</pre>
 */
final class Reflexivity {
  private static final int MAX_STEPS = 200_000;
  private static final int MAX_DEPTH = 16;
  private static final Symbolic SELF = Symbolic.named("this");
  private static final Symbolic TWIN = Symbolic.named("twin");

  /** Their results depend on their arguments alone, and they never throw. */
  private static final Pattern FUNCTIONS =
      Pattern.compile("java/lang/(Object#getClass|(Float|Double)#\\w+To\\w+Bits)");

  /** These would split the path in two at each field. */
  private static final Pattern ORDERS = Pattern.compile("java/lang/(Float|Double)#compare");

  private final Program program;
  private final String className;

  /** The paths still to be executed, each as the conditions that lead to it. */
  private final Deque<Map<Symbolic, Boolean>> paths = new ArrayDeque<>();

  private Map<Symbolic, Boolean> conditions = new HashMap<>();
  private int steps;

  /** A path on which the proof fails. */
  private static final class Refuted extends RuntimeException {
    private static final long serialVersionUID = 1;

    Refuted(String why) {
      super(why, null, false, false);
    }
  }

  private Reflexivity(Program program, String className) {
    this.program = program;
    this.className = className;
  }

  /** What stands against the proof for the objects of exactly one class; null if nothing does. */
  static @Nullable TraceStep obstacle(Program program, String className, MethodRef equals) {
    try {
      new Reflexivity(program, className).prove(equals);
      return null;
    } catch (Refuted e) {
      return new TraceStep(
          equals,
          Step.NOWHERE,
          "== may skip this equals, which for an object with the same fields " + e.getMessage());
    }
  }

  private void prove(MethodRef equals) {
    paths.push(conditions);
    while (!paths.isEmpty()) {
      conditions = paths.pop();
      if (!Symbolic.of(true).equals(execute(equals, List.of(SELF, TWIN), 0))) {
        throw new Refuted("may be false");
      }
    }
  }

  /** Takes one side of a condition, and leaves the other for later. */
  private boolean decide(String test, Symbolic... operands) {
    Symbolic condition = new Symbolic(1, test, List.of(operands));
    Boolean known = conditions.get(condition);
    if (known == null) {
      Map<Symbolic, Boolean> other = new HashMap<>(conditions);
      other.put(condition, true);
      paths.push(other);
      conditions.put(condition, false);
    }
    return Boolean.TRUE.equals(known);
  }

  private Symbolic execute(MethodRef method, List<Symbolic> arguments, int depth) {
    Member member = program.declaration(method);
    ClassFile owner = program.find(method.owner());
    if (member == null
        || owner == null
        || member.isNative()
        || member.isAbstract()
        || member.isSynchronized()
        || depth > MAX_DEPTH) {
      throw notFollowed(method);
    }
    Code code = owner.code(method);
    Frame<Symbolic> frame = new Frame<>(code.node().maxLocals, code.node().maxStack);
    int slot = 0;
    for (Symbolic argument : arguments) {
      frame.setLocal(slot, argument);
      slot += argument.size();
    }
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    Rules rules = new Rules(depth);
    for (int at = 0; ++steps <= MAX_STEPS; ) {
      AbstractInsnNode instruction = code.instruction(at);
      int opcode = instruction.getOpcode();
      if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
        return opcode == Opcodes.RETURN ? Symbolic.NULL : frame.pop();
      }
      if (instruction instanceof JumpInsnNode jump && opcode != Opcodes.JSR) {
        int next = jumps(opcode, frame) ? ordinals.applyAsInt(jump.label) : at + 1;
        if (next <= at) {
          throw new Refuted("may loop");
        }
        at = next;
      } else {
        rules.apply(instruction, frame);
        at++;
      }
    }
    throw new Refuted("has too many paths to follow");
  }

  private static Refuted notFollowed(MethodRef method) {
    return new Refuted("calls " + method.shortName() + ", which is not followed");
  }

  private boolean jumps(int opcode, Frame<Symbolic> frame) {
    if (opcode == Opcodes.GOTO) {
      return true;
    }
    Symbolic top = frame.pop();
    return switch (opcode) {
      case Opcodes.IFNULL -> isNull(top);
      case Opcodes.IFNONNULL -> !isNull(top);
      case Opcodes.IF_ACMPEQ -> isSame(frame.pop(), top);
      case Opcodes.IF_ACMPNE -> !isSame(frame.pop(), top);
      default ->
          opcode <= Opcodes.IFLE
              ? holds(opcode, top, Symbolic.of(0))
              : holds(opcode - Opcodes.IF_ICMPEQ + Opcodes.IFEQ, frame.pop(), top);
    };
  }

  private boolean holds(int test, Symbolic left, Symbolic right) {
    int order = order(left, right);
    return switch (test) {
      case Opcodes.IFEQ -> order == 0;
      case Opcodes.IFNE -> order != 0;
      case Opcodes.IFLT -> order < 0;
      case Opcodes.IFGE -> order >= 0;
      case Opcodes.IFGT -> order > 0;
      default -> order <= 0;
    };
  }

  private int order(Symbolic left, Symbolic right) {
    Integer first = left.literal();
    Integer second = right.literal();
    if (first != null && second != null) {
      return first.compareTo(second);
    }
    if (left.equals(right) || decide("==", left, right)) {
      return 0;
    }
    return decide("<", left, right) ? -1 : 1;
  }

  private boolean isSame(Symbolic left, Symbolic right) {
    return left.equals(right) || decide("==", left, right);
  }

  private boolean isNull(Symbolic value) {
    boolean exists = isTwin(value) || value.operator() instanceof Type;
    return value.equals(Symbolic.NULL) || (!exists && decide("null", value));
  }

  private static boolean isTwin(Symbolic value) {
    return value.equals(SELF) || value.equals(TWIN);
  }

  /** The twins have the same class and the same fields. */
  private Symbolic dereference(Symbolic value) {
    if (isNull(value)) {
      throw new Refuted("may throw on a null field");
    }
    return isTwin(value) ? SELF : value;
  }

  private Symbolic call(MethodInsnNode call, List<Symbolic> arguments, int depth) {
    MethodRef named = MethodRef.of(call);
    Member target = program.hierarchy().resolve(named);
    boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
    if (target == null || (isStatic && mayInitialise(target.ref().owner()))) {
      throw notFollowed(named);
    }
    List<Symbolic> values = new ArrayList<>(arguments);
    if (!isStatic) {
      values.set(0, dereference(arguments.get(0)));
    }
    String name = target.ref().owner() + "#" + target.ref().name();
    if (name.equals("java/lang/Object#getClass") && isTwin(values.get(0))) {
      return Symbolic.named(Type.getObjectType(className));
    }
    if (FUNCTIONS.matcher(name).matches()) {
      return new Symbolic(Type.getReturnType(call.desc).getSize(), name, values);
    }
    boolean onItself = arguments.size() == 2 && arguments.get(0).equals(arguments.get(1));
    if (onItself && ORDERS.matcher(name).matches()) {
      return Symbolic.of(0);
    }
    if (onItself && !isStatic && EqualsIdiom.isEquals(named) && !isTwin(arguments.get(0))) {
      return Symbolic.of(true);
    }
    if (call.getOpcode() != Opcodes.INVOKESPECIAL && target.isVirtual()) {
      target = isTwin(arguments.get(0)) ? program.hierarchy().select(className, target) : null;
    }
    if (target == null) {
      throw notFollowed(named);
    }
    return execute(target.ref(), arguments, depth + 1);
  }

  private boolean mayInitialise(String owner) {
    Hierarchy hierarchy = program.hierarchy();
    return hierarchy.ancestry(owner).names().stream()
        .filter(program::isApplicationClass)
        .filter(
            name ->
                hierarchy.ancestry(className).chain().stream()
                    .noneMatch(above -> above.name().equals(name)))
        .anyMatch(name -> program.declaration(new MethodRef(name, "<clinit>", "()V")) != null);
  }

  /** What each instruction but a jump or a return yields. */
  private final class Rules extends Interpreter<Symbolic> {
    private final SourceInterpreter sizes = new SourceInterpreter();
    private final SourceValue any = new SourceValue(1);
    private final int depth;

    Rules(int depth) {
      super(Opcodes.ASM9);
      this.depth = depth;
    }

    void apply(AbstractInsnNode instruction, Frame<Symbolic> frame) {
      if (!isFollowed(instruction)) {
        throw new Refuted("may write, allocate, throw, or do what is not followed");
      }
      try {
        frame.execute(instruction, this);
      } catch (AnalyzerException e) {
        throw new Refuted("is not valid code");
      }
    }

    private static boolean isFollowed(AbstractInsnNode instruction) {
      int opcode = instruction.getOpcode();
      return switch (opcode) {
        case Opcodes.IDIV, Opcodes.LDIV, Opcodes.IREM, Opcodes.LREM, Opcodes.IINC -> false;
        case Opcodes.GETFIELD, Opcodes.ARRAYLENGTH, Opcodes.CHECKCAST, Opcodes.INSTANCEOF -> true;
        case Opcodes.INVOKEDYNAMIC -> true;
        default ->
            instruction instanceof MethodInsnNode
                || opcode <= Opcodes.ALOAD
                || (opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE)
                || (opcode >= Opcodes.POP && opcode <= Opcodes.DCMPG);
      };
    }

    @Override
    public Symbolic newValue(@Nullable Type type) {
      return Symbolic.named("unusable");
    }

    @Override
    public Symbolic newOperation(AbstractInsnNode instruction) {
      Symbolic constant = Symbolic.pushedBy(instruction, sizes.newOperation(instruction).size);
      if (constant == null) {
        throw new Refuted("loads a constant that is not followed");
      }
      return constant;
    }

    @Override
    public Symbolic copyOperation(AbstractInsnNode instruction, Symbolic value) {
      return value;
    }

    @Override
    public Symbolic unaryOperation(AbstractInsnNode instruction, Symbolic value) {
      int size = sizes.unaryOperation(instruction, any).size;
      if (instruction instanceof FieldInsnNode access) {
        FieldRef named = FieldRef.of(access);
        return new Symbolic(
            size,
            Objects.requireNonNullElse(program.hierarchy().resolve(named), named),
            List.of(dereference(value)));
      }
      if (instruction instanceof TypeInsnNode test) {
        Hierarchy.Fit fit = isTwin(value) ? program.hierarchy().fit(className, test.desc) : null;
        if (test.getOpcode() == Opcodes.INSTANCEOF) {
          return Symbolic.of(
              fit == Hierarchy.Fit.YES
                  || (fit != Hierarchy.Fit.NO && decide("instanceof " + test.desc, value)));
        }
        if (fit != Hierarchy.Fit.YES) {
          throw new Refuted("may fail to cast to " + Types.display(test.desc));
        }
        return value;
      }
      return applied(
          instruction,
          size,
          instruction.getOpcode() == Opcodes.ARRAYLENGTH ? dereference(value) : value);
    }

    @Override
    public Symbolic binaryOperation(AbstractInsnNode instruction, Symbolic left, Symbolic right) {
      int opcode = instruction.getOpcode();
      if (opcode >= Opcodes.LCMP && left.equals(right)) {
        boolean unordered = opcode != Opcodes.LCMP && decide("NaN", left);
        return Symbolic.of(
            !unordered ? 0 : opcode == Opcodes.FCMPL || opcode == Opcodes.DCMPL ? -1 : 1);
      }
      return applied(instruction, sizes.binaryOperation(instruction, any, any).size, left, right);
    }

    private static Symbolic applied(AbstractInsnNode instruction, int size, Symbolic... operands) {
      return new Symbolic(size, "opcode " + instruction.getOpcode(), List.of(operands));
    }

    @Override
    public Symbolic naryOperation(AbstractInsnNode instruction, List<? extends Symbolic> values) {
      if (instruction instanceof MethodInsnNode call) {
        return call(call, List.copyOf(values), depth);
      }
      InvokeDynamicInsnNode call = (InvokeDynamicInsnNode) instruction;
      if (call.bsm.getOwner().equals("java/lang/runtime/ObjectMethods")
          && call.name.equals("equals")
          && values.stream().allMatch(Reflexivity::isTwin)) {
        return Symbolic.of(true);
      }
      throw notFollowed(MethodRef.of(call.bsm));
    }

    @Override
    public Symbolic ternaryOperation(
        AbstractInsnNode instruction, Symbolic array, Symbolic index, Symbolic value) {
      throw new IllegalStateException("a store is not followed");
    }

    @Override
    public void returnOperation(AbstractInsnNode instruction, Symbolic value, Symbolic expected) {
      throw new IllegalStateException("a return ends the execution");
    }

    @Override
    public Symbolic merge(Symbolic left, Symbolic right) {
      throw new IllegalStateException("paths are not merged");
    }
  }
}
