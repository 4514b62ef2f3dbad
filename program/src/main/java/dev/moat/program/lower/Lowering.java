package dev.moat.program.lower;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.classfile.UnknownCodeMark;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.expr.AbstractInstanceInvokeExpr;
import sootup.core.jimple.common.expr.AbstractInvokeExpr;
import sootup.core.jimple.common.expr.Expr;
import sootup.core.jimple.common.expr.JCastExpr;
import sootup.core.jimple.common.ref.JArrayRef;
import sootup.core.jimple.common.ref.JFieldRef;
import sootup.core.jimple.common.ref.JInstanceFieldRef;
import sootup.core.jimple.common.ref.JParameterRef;
import sootup.core.jimple.common.ref.JThisRef;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.JInvokeStmt;
import sootup.core.jimple.common.stmt.JReturnStmt;
import sootup.core.jimple.common.stmt.JThrowStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JEnterMonitorStmt;

/**
 * Lowers a method to the flow form. Jimple says which value goes where. Names come from the
 * instruction behind each statement, because Jimple alters some, such as an array's in a call.
 *
 * <p>Every live instruction that matters must turn up as a statement. If one does not, the method
 * fails as a whole and counts as unknown code.
 */
public final class Lowering {
  private final Code code;
  private final Listing listing;
  private final Definitions definitions;
  private final FlowBuilder flow;
  private final FlowValues values;
  private final int firstParameter;
  private final Type[] parameters;
  private final BitSet lowered = new BitSet();

  private Lowering(Code code) throws AnalyzerException {
    this.code = code;
    this.listing = Listing.of(code);
    this.definitions = new Definitions(JimpleBodies.erased(code.method(), listing), listing);
    this.firstParameter = (code.node().access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
    this.parameters = Type.getArgumentTypes(code.node().desc);
    this.flow = new FlowBuilder(firstParameter + parameters.length);
    this.values = new FlowValues(definitions, flow);
  }

  public static Flow lower(Code code) {
    if (code.size() == 0) {
      return Flow.failed(EscapeRoute.UNKNOWN_CALL, "it has no code");
    }
    String cause = UnknownCodeMark.causeIn(code);
    if (cause != null) {
      return Flow.failed(EscapeRoute.LIMIT, cause);
    }
    try {
      return new Lowering(code).run();
    } catch (LoweringLimits.Exceeded e) {
      return Flow.failed(EscapeRoute.LIMIT, requireNonNull(e.getMessage()));
    } catch (AnalyzerException e) {
      return Flow.failed(
          EscapeRoute.UNKNOWN_CALL, "its bytecode is invalid (" + e.getMessage() + ")");
    } catch (JimpleBodies.Refused e) {
      return Flow.failed(EscapeRoute.UNKNOWN_CALL, "SootUp cannot convert it");
    } catch (RuntimeException | AssertionError e) {
      // Damaged code must not stop a run, and the JVM's verifier has not seen it.
      return Flow.failed(
          EscapeRoute.UNKNOWN_CALL, "Moat cannot lower it (" + e.getClass().getSimpleName() + ")");
    }
  }

  private Flow run() {
    if (firstParameter == 1 && (code.node().access & Opcodes.ACC_SYNCHRONIZED) != 0) {
      flow.addEffects(0, ObjectEffect.MONITOR);
    }
    List<Stmt> statements = definitions.statements();
    for (int number = 0; number < statements.size(); number++) {
      if (statements.get(number) instanceof AbstractDefinitionStmt definition) {
        values.define(number, valueDefinedBy(definition));
      }
    }
    // Occurrences are counted in the order of the original code, which inlining a subroutine
    // changes.
    List<Integer> order = new ArrayList<>();
    for (int number = 0; number < statements.size(); number++) {
      if (StackSpill.indexOf(statements.get(number)) >= 0) {
        order.add(number);
      }
    }
    order.sort(
        Comparator.comparingInt(n -> listing.ordinal(StackSpill.indexOf(statements.get(n)))));
    for (int number : order) {
      lowerStatement(statements.get(number), number);
    }
    for (int index = 0; index < listing.size(); index++) {
      if (listing.frame(index) != null
          && matters(listing.instruction(index))
          && !lowered.get(index)) {
        return Flow.failed(EscapeRoute.UNKNOWN_CALL, "SootUp lost one of its instructions");
      }
    }
    return flow.build();
  }

  private int valueDefinedBy(AbstractDefinitionStmt definition) {
    Value right = definition.getRightOp();
    if (right instanceof JThisRef) {
      return 0;
    }
    if (right instanceof JParameterRef parameter) {
      boolean reference = parameters[parameter.getIndex()].getSort() >= Type.ARRAY;
      return reference ? firstParameter + parameter.getIndex() : Step.NONE;
    }
    boolean operation =
        right instanceof Expr || right instanceof JFieldRef || right instanceof JArrayRef;
    boolean reference =
        definitions.isCatch(definition)
            || (operation && yieldsReference(listing.instruction(StackSpill.indexOf(definition))));
    return reference ? flow.newValue() : Step.NONE;
  }

  private void lowerStatement(Stmt statement, int number) {
    int index = StackSpill.indexOf(statement);
    int at = listing.ordinal(index);
    if (definitions.isCatch(statement)) {
      // The JVM itself may throw anywhere, and summaries leave out exceptions that hold nothing.
      flow.add(new Step.Shared(at, values.definedBy(number), null));
    } else if (statement instanceof JInvokeStmt call) {
      lowerCall(call.getInvokeExpr().orElseThrow(), number, index);
    } else if (statement instanceof JAssignStmt assignment) {
      if (assignment.getLeftOp() instanceof Local) {
        lowerExpression(assignment.getRightOp(), number, index);
      } else {
        lowerStore(
            assignment.getLeftOp(), values.of(assignment.getRightOp(), number), number, index);
      }
    } else if (statement instanceof JReturnStmt exit) {
      lowered.set(index);
      if (listing.instruction(index).getOpcode() == Opcodes.ARETURN) {
        flow.add(new Step.Return(at, values.of(exit.getOp(), number)));
      }
    } else if (statement instanceof JThrowStmt exit) {
      lowered.set(index);
      flow.add(new Step.Throw(at, values.of(exit.getOp(), number), handlers(index)));
    } else if (statement instanceof JEnterMonitorStmt lock) {
      lowered.set(index);
      flow.addEffects(values.of(lock.getOp(), number), ObjectEffect.MONITOR);
    } else if (statement instanceof JIfStmt branch && compares(listing.instruction(index))) {
      lowered.set(index);
      int left = values.of(branch.getCondition().getOp1(), number);
      int right = values.of(branch.getCondition().getOp2(), number);
      if (left != Step.NONE && right != Step.NONE) {
        flow.addEffects(left, ObjectEffect.IDENTITY.bit());
        flow.addEffects(right, ObjectEffect.IDENTITY.bit());
      }
    }
  }

  private void lowerExpression(Value right, int number, int index) {
    if (right instanceof AbstractInvokeExpr call) {
      lowerCall(call, number, index);
      return;
    }
    int target = values.definedBy(number);
    if (target == Step.NONE) {
      return;
    }
    AbstractInsnNode instruction = listing.instruction(index);
    int at = listing.ordinal(index);
    lowered.set(index);
    if (right instanceof JInstanceFieldRef field) {
      flow.add(new Step.Load(at, target, values.of(field.getBase(), number), field(instruction)));
    } else if (right instanceof JFieldRef) {
      flow.add(new Step.LoadStatic(at, target, field(instruction)));
    } else if (right instanceof JArrayRef element) {
      flow.add(new Step.Load(at, target, values.of(element.getBase(), number), FieldRef.ELEMENT));
    } else if (right instanceof JCastExpr cast) {
      flow.add(
          new Step.Cast(
              at, target, values.of(cast.getOp(), number), ((TypeInsnNode) instruction).desc));
    } else {
      flow.allocate(at, target, requireNonNull(Site.at(at, instruction)).type());
      if (instruction instanceof MultiANewArrayInsnNode matrix && matrix.dims > 1) {
        flow.store(at, target, FieldRef.ELEMENT, target);
      }
    }
  }

  private void lowerStore(Value left, int value, int number, int index) {
    int at = listing.ordinal(index);
    lowered.set(index);
    if (left instanceof JArrayRef element) {
      int array = values.of(element.getBase(), number);
      flow.addEffects(array, ObjectEffect.WRITE.bit());
      flow.store(at, array, FieldRef.ELEMENT, value);
    } else if (left instanceof JInstanceFieldRef field) {
      int holder = values.of(field.getBase(), number);
      if (holder != 0 || !code.method().isConstructor()) {
        flow.addEffects(holder, ObjectEffect.WRITE.bit());
      }
      flow.store(at, holder, field(listing.instruction(index)), value);
    } else if (value != Step.NONE) {
      flow.add(new Step.StoreStatic(at, field(listing.instruction(index)), value));
    }
  }

  private void lowerCall(AbstractInvokeExpr call, int number, int index) {
    int first = call instanceof AbstractInstanceInvokeExpr ? 1 : 0;
    int[] arguments = new int[first + call.getArgCount()];
    if (call instanceof AbstractInstanceInvokeExpr instance) {
      arguments[0] = values.of(instance.getBase(), number);
    }
    for (int i = first; i < arguments.length; i++) {
      arguments[i] = values.of(call.getArg(i - first), number);
    }
    int at = listing.ordinal(index);
    int result = values.definedBy(number);
    if (result == Step.NONE && yieldsReference(listing.instruction(index))) {
      // A result that is dropped at once is still a capture.
      result = flow.newValue();
    }
    lowered.set(index);
    if (listing.instruction(index) instanceof MethodInsnNode named) {
      MethodRef method = MethodRef.of(named);
      flow.call(at, dispatch(named.getOpcode()), method, arguments, result, handlers(index));
      if (first == 1 && ObjectEffect.closes(named.name, named.desc)) {
        flow.addEffects(arguments[0], ObjectEffect.CLOSE.bit());
      }
    } else {
      new Bootstraps(flow, at, arguments, result, handlers(index)).lower(code);
    }
  }

  private List<Step.Handler> handlers(int index) {
    List<Step.Handler> handlers = new ArrayList<>();
    for (TryCatchBlockNode guard : listing.guards(index)) {
      String type = guard.type == null ? Types.THROWABLE : guard.type;
      handlers.add(new Step.Handler(type, values.definedBy(definitions.catchOf(guard))));
    }
    return List.copyOf(handlers);
  }

  private static Step.Dispatch dispatch(int opcode) {
    return switch (opcode) {
      case Opcodes.INVOKESTATIC -> Step.Dispatch.STATIC;
      case Opcodes.INVOKESPECIAL -> Step.Dispatch.SPECIAL;
      default -> Step.Dispatch.VIRTUAL;
    };
  }

  private static FieldRef field(AbstractInsnNode instruction) {
    return FieldRef.of((FieldInsnNode) instruction);
  }

  private static boolean yieldsReference(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return Types.returnsReference(call.desc);
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return Types.returnsReference(call.desc);
    }
    if (instruction instanceof FieldInsnNode access) {
      return Types.isReference(access.desc);
    }
    if (instruction instanceof LdcInsnNode load && load.cst instanceof ConstantDynamic constant) {
      return Types.ofDescriptor(constant.getDescriptor()) != null;
    }
    int opcode = instruction.getOpcode();
    return opcode == Opcodes.AALOAD || opcode == Opcodes.CHECKCAST || allocates(opcode);
  }

  private static boolean compares(AbstractInsnNode instruction) {
    return instruction.getOpcode() == Opcodes.IF_ACMPEQ
        || instruction.getOpcode() == Opcodes.IF_ACMPNE;
  }

  private static boolean allocates(int opcode) {
    return (opcode >= Opcodes.NEW && opcode <= Opcodes.ANEWARRAY)
        || opcode == Opcodes.MULTIANEWARRAY;
  }

  private static boolean matters(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return (opcode >= Opcodes.INVOKEVIRTUAL && opcode <= Opcodes.INVOKEDYNAMIC)
        || yieldsReference(instruction)
        || opcode == Opcodes.PUTFIELD
        || opcode == Opcodes.PUTSTATIC
        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
        || opcode == Opcodes.MONITORENTER
        || compares(instruction)
        || opcode == Opcodes.ARETURN
        || opcode == Opcodes.ATHROW;
  }
}
