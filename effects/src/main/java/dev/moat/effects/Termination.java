package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.BodyOf;
import dev.moat.program.Program;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Proves that a call returns: it has no loop, no recursion and no instruction that may throw.
 * Errors of the JVM itself, such as a lack of memory, do not count. One of these serves one
 * question.
 */
final class Termination {
  private static final int MAX_METHODS = 64;

  private final Engine engine;
  private final Program program;

  /** False while a method is being looked at, which refuses recursion. */
  private final Map<MethodContext, Boolean> returns = new HashMap<>();

  Termination(Engine engine) {
    this.engine = engine;
    this.program = engine.program();
  }

  boolean returns(MethodContext context) {
    Boolean known = returns.putIfAbsent(context, false);
    if (known != null || returns.size() > MAX_METHODS) {
      return Boolean.TRUE.equals(known);
    }
    boolean proven =
        JdkEffects.alwaysReturns(program, context.method())
            || (program.declaration(context.method()) != null
                && engine.facts().ask(new BodyOf(context)).filter(this::returns).isPresent());
    returns.put(context, proven);
    return proven;
  }

  /** Whether all the class initialisers that an instruction may start return. */
  boolean initialisersReturn(Code code, int at) {
    return ClassInitialisers.triggeredAt(program, code, at).stream()
        .allMatch(
            name ->
                ClassInitialisers.hasBegun(program, name, code.method())
                    || returns(MethodContext.of(ClassInitialisers.of(name))));
  }

  private boolean returns(LinkedBody body) {
    MethodRef method = body.context().method();
    Code code = requireNonNull(program.find(method.owner())).code(method);
    OperandSources operands = OperandSources.of(code, body.flow());
    if (operands == null
        || code.hasSubroutines()
        || (body.member().access() & Opcodes.ACC_SYNCHRONIZED) != 0) {
      return false;
    }
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at = 0; at < code.size(); at++) {
      int here = at;
      if (operands.mayRun(at)
          && (Jumps.targetsOf(code.instruction(at)).stream()
                  .anyMatch(label -> ordinals.applyAsInt(label) <= here)
              || mayThrow(code.instruction(at), at, operands)
              || !initialisersReturn(code, at))) {
        return false;
      }
    }
    return IntStream.range(0, body.links().size())
        .filter(i -> body.flow().steps().get(i) instanceof Step.Call)
        .allMatch(
            i -> body.links().get(i) instanceof Link.Direct direct && returns(direct.target()));
  }

  private boolean mayThrow(AbstractInsnNode instruction, int at, OperandSources operands) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof FieldInsnNode access) {
      return program.hierarchy().resolve(new FieldRef(access.owner, access.name, access.desc))
              == null
          || (opcode >= Opcodes.GETFIELD && !operands.isNeverNull(at, opcode - Opcodes.GETFIELD));
    }
    if (instruction instanceof MethodInsnNode call) {
      return opcode != Opcodes.INVOKESTATIC
          && !operands.isNeverNull(at, Type.getArgumentCount(call.desc));
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return !call.bsm
          .getOwner()
          .matches("java/lang/invoke/(StringConcatFactory|LambdaMetafactory)");
    }
    if (instruction instanceof LdcInsnNode load) {
      return !(load.cst instanceof Number
          || load.cst instanceof String
          || (load.cst instanceof Type type && exists(type)));
    }
    if (instruction instanceof TypeInsnNode typed && !exists(Type.getObjectType(typed.desc))) {
      return true;
    }
    return switch (opcode) {
      case Opcodes.IDIV, Opcodes.LDIV, Opcodes.IREM, Opcodes.LREM -> !operands.isAtLeast(at, 1);
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY -> !operands.isAtLeast(at, 0);
      case Opcodes.ARRAYLENGTH,
          Opcodes.ATHROW,
          Opcodes.CHECKCAST,
          Opcodes.MONITORENTER,
          Opcodes.MONITOREXIT,
          Opcodes.MULTIANEWARRAY ->
          true;
      default ->
          (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
              || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE);
    };
  }

  private boolean exists(Type type) {
    Type element = type.getSort() == Type.ARRAY ? type.getElementType() : type;
    return element.getSort() < Type.ARRAY
        || (element.getSort() == Type.OBJECT
            && program.hierarchy().ancestry(element.getInternalName()).complete());
  }
}
