package dev.moat.effects.identity;

import dev.moat.bytecode.Jumps;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.analysis.Frame;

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

  /** Their results depend on their arguments alone, and they never throw. */
  private static final Pattern FUNCTIONS =
      Pattern.compile("java/lang/(Object#getClass|(Float|Double)#\\w+To\\w+Bits)");

  /** These would split the path in two at each field. */
  private static final Pattern ORDERS = Pattern.compile("java/lang/(Float|Double)#compare");

  private final Program program;
  private final String className;
  private final PathConditions conditions = new PathConditions();
  private int steps;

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
    do {
      if (!Symbolic.of(true).equals(execute(equals, List.of(Symbolic.SELF, Symbolic.TWIN), 0))) {
        throw new Refuted("may be false");
      }
    } while (conditions.nextPath());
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
      throw Refuted.notFollowed(method);
    }
    Code code = owner.code(method);
    Frame<Symbolic> frame = new Frame<>(code.node().maxLocals, code.node().maxStack);
    int slot = 0;
    for (Symbolic argument : arguments) {
      frame.setLocal(slot, argument);
      slot += argument.size();
    }
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    SymbolicRules rules =
        new SymbolicRules(
            program.hierarchy(),
            className,
            conditions,
            (call, operands) -> call(call, operands, depth));
    for (int at = 0; ++steps <= MAX_STEPS; ) {
      AbstractInsnNode instruction = code.instruction(at);
      int opcode = instruction.getOpcode();
      if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
        return opcode == Opcodes.RETURN ? Symbolic.NULL : frame.pop();
      }
      if (instruction instanceof JumpInsnNode jump && opcode != Opcodes.JSR) {
        int next = conditions.jumps(opcode, frame) ? ordinals.applyAsInt(jump.label) : at + 1;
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

  private Symbolic call(MethodInsnNode call, List<Symbolic> arguments, int depth) {
    MethodRef named = MethodRef.of(call);
    Member target = program.hierarchy().resolve(named);
    boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
    if (target == null || (isStatic && mayInitialise(target.ref().owner()))) {
      throw Refuted.notFollowed(named);
    }
    List<Symbolic> values = new ArrayList<>(arguments);
    if (!isStatic) {
      values.set(0, conditions.dereference(arguments.get(0)));
    }
    String name = target.ref().owner() + "#" + target.ref().name();
    if (name.equals("java/lang/Object#getClass") && values.get(0).isTwin()) {
      return Symbolic.named(Type.getObjectType(className));
    }
    if (FUNCTIONS.matcher(name).matches()) {
      return new Symbolic(Type.getReturnType(call.desc).getSize(), name, values);
    }
    boolean onItself = arguments.size() == 2 && arguments.get(0).equals(arguments.get(1));
    if (onItself && ORDERS.matcher(name).matches()) {
      return Symbolic.of(0);
    }
    if (onItself && !isStatic && EqualsIdiom.isEquals(named) && !arguments.get(0).isTwin()) {
      return Symbolic.of(true);
    }
    if (call.getOpcode() != Opcodes.INVOKESPECIAL && target.isVirtual()) {
      target = arguments.get(0).isTwin() ? program.hierarchy().select(className, target) : null;
    }
    if (target == null) {
      throw Refuted.notFollowed(named);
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
}
