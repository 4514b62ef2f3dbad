package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.callgraph.Doubts;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.BodyOf;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.Program;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  /** For each method that was looked at, why it may not return. One under way is in a recursion. */
  private final Map<MethodContext, List<TraceStep>> obstacles = new HashMap<>();

  Termination(Engine engine) {
    this.engine = engine;
    this.program = engine.program();
  }

  /** The steps to what may throw or run for ever; empty if the method returns. */
  List<TraceStep> obstacle(MethodContext context) {
    MethodRef method = context.method();
    List<TraceStep> known = obstacles.putIfAbsent(context, about(method, "is recursive"));
    if (known != null) {
      return known;
    }
    List<TraceStep> found;
    if (obstacles.size() > MAX_METHODS) {
      found = about(method, "runs code " + Doubts.ofBound("more than " + MAX_METHODS + " methods"));
    } else if (JdkEffects.alwaysReturns(program, method)) {
      found = List.of();
    } else {
      found =
          Optional.ofNullable(program.declaration(method))
              .flatMap(member -> engine.facts().ask(new BodyOf(context)))
              .map(this::obstacle)
              .orElseGet(() -> about(method, "is native, is not analysed, or has a model"));
    }
    obstacles.put(context, found);
    return found;
  }

  /** The same for the class initialisers that an instruction may start. */
  List<TraceStep> obstacleInInitialisers(Code code, int at) {
    for (String name : ClassInitialisers.triggeredAt(program, code, at)) {
      List<TraceStep> inside =
          ClassInitialisers.hasBegun(program, name, code.method())
              ? List.of()
              : obstacle(MethodContext.of(ClassInitialisers.of(name)));
      if (!inside.isEmpty()) {
        return before(code.method(), at, SideEffect.initialising(name).describe(), inside);
      }
    }
    return List.of();
  }

  private List<TraceStep> obstacle(LinkedBody body) {
    MethodRef method = body.context().method();
    Code code = requireNonNull(program.find(method.owner())).code(method);
    OperandSources operands = OperandSources.of(code, body.flow());
    if (operands == null || code.hasSubroutines()) {
      return about(method, "is too large, or has subroutines");
    }
    if ((body.member().access() & Opcodes.ACC_SYNCHRONIZED) != 0) {
      return about(method, "may wait for its monitor");
    }
    ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
    for (int at : IntStream.range(0, code.size()).filter(operands::mayRun).toArray()) {
      if (Jumps.targetsOf(code.instruction(at)).stream()
          .anyMatch(label -> ordinals.applyAsInt(label) <= at)) {
        return before(method, at, "may loop", List.of());
      }
      List<TraceStep> found =
          mayThrow(code.instruction(at), at, operands)
              ? before(method, at, "has an instruction that may throw", List.of())
              : obstacleInInitialisers(code, at);
      if (!found.isEmpty()) {
        return found;
      }
    }
    for (int i = 0; i < body.links().size(); i++) {
      if (body.flow().steps().get(i) instanceof Step.Call call) {
        String calls = "calls " + call.method().shortName();
        if (!(body.links().get(i) instanceof Link.Direct direct)) {
          return before(method, call.at(), calls + ", which has no single target", List.of());
        }
        List<TraceStep> inside = obstacle(direct.target());
        if (!inside.isEmpty()) {
          return before(method, call.at(), calls, inside);
        }
      }
    }
    return List.of();
  }

  private static List<TraceStep> about(MethodRef method, String text) {
    return before(method, Step.NOWHERE, text, List.of());
  }

  private static List<TraceStep> before(
      MethodRef method, int at, String text, List<TraceStep> rest) {
    return Stream.concat(Stream.of(new TraceStep(method, at, text)), rest.stream()).toList();
  }

  private boolean mayThrow(AbstractInsnNode instruction, int at, OperandSources operands) {
    int opcode = instruction.getOpcode();
    if (instruction instanceof FieldInsnNode access) {
      return program.hierarchy().resolve(FieldRef.of(access)) == null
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
