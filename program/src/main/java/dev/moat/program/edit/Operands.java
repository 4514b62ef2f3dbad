package dev.moat.program.edit;

import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.constant.BooleanConstant;
import sootup.core.jimple.common.constant.NullConstant;
import sootup.core.jimple.common.constant.NumericConstant;
import sootup.core.jimple.common.expr.AbstractBinopExpr;
import sootup.core.jimple.common.expr.AbstractConditionExpr;
import sootup.core.jimple.common.expr.AbstractInstanceInvokeExpr;
import sootup.core.jimple.common.expr.AbstractInvokeExpr;
import sootup.core.jimple.common.expr.JCastExpr;
import sootup.core.jimple.common.expr.JDynamicInvokeExpr;
import sootup.core.jimple.common.expr.JInstanceOfExpr;
import sootup.core.jimple.common.expr.JLengthExpr;
import sootup.core.jimple.common.expr.JNegExpr;
import sootup.core.jimple.common.expr.JNewArrayExpr;
import sootup.core.jimple.common.expr.JNewExpr;
import sootup.core.jimple.common.expr.JNewMultiArrayExpr;
import sootup.core.jimple.common.expr.JSpecialInvokeExpr;
import sootup.core.jimple.common.ref.JArrayRef;
import sootup.core.jimple.common.ref.JCaughtExceptionRef;
import sootup.core.jimple.common.ref.JFieldRef;
import sootup.core.jimple.common.ref.JInstanceFieldRef;
import sootup.core.jimple.common.ref.JParameterRef;
import sootup.core.jimple.common.ref.JThisRef;
import sootup.core.types.PrimitiveType;

/**
 * Writes the bytecode of Jimple's expressions, as far as references and ints go. Jimple's locals
 * may have no type, so each takes one slot and is moved as a reference. Any other primitive becomes
 * an int that is not known.
 */
final class Operands {
  private static final Type OBJECT = Type.getObjectType(Types.OBJECT);

  /** Only ints are ever known, so it does no harm to treat other numbers as ints. */
  private static final Map<String, Integer> ARITHMETIC =
      Map.of(
          "+",
          Opcodes.IADD,
          "-",
          Opcodes.ISUB,
          "*",
          Opcodes.IMUL,
          "/",
          Opcodes.IDIV,
          "%",
          Opcodes.IREM,
          "&",
          Opcodes.IAND,
          "|",
          Opcodes.IOR,
          "^",
          Opcodes.IXOR);

  /** The other operators on numbers. */
  private static final Set<String> UNFOLDED = Set.of("<<", ">>", ">>>", "cmp", "cmpl", "cmpg");

  private final InstructionAdapter code;
  private final Member member;
  private final Type[] parameters;
  private final LocalSlots slots;
  private Label operation = new Label();
  private @Nullable Label placed;

  /** No expression but a call or a matrix needs more than a wide field's store does. */
  private int maxStack = 3;

  Operands(InstructionAdapter code, Member member, LocalSlots slots) {
    this.code = code;
    this.member = member;
    this.parameters = Type.getArgumentTypes(member.ref().descriptor());
    this.slots = slots;
  }

  /** Sets the label that the next allocation, call, load, store or cast gets. */
  void labelOperation(Label label) {
    operation = label;
  }

  boolean hasPlaced(Label label) {
    return label.equals(placed);
  }

  /** ASM works out the size of a frame only from stack maps, and this code has none. */
  void finish() {
    // An array and an index may wait below an expression.
    code.visitMaxs(maxStack + 2, slots.count());
  }

  /** In {@code a.f = g()}, the call is the statement's operation. */
  void markOperation() {
    if (!hasPlaced(operation)) {
      code.mark(operation);
      placed = operation;
    }
  }

  IllegalArgumentException refusal(String cause) {
    return new IllegalArgumentException("the body of " + member.ref() + " is refused: " + cause);
  }

  /** Pushes a value as the given type. */
  void push(Value value, Type type) {
    push(value);
    convert(type);
  }

  /** Turns the slot on top of the stack into a value of a type. */
  private void convert(Type type) {
    if (type.getSort() >= Type.FLOAT && type.getSort() <= Type.DOUBLE) {
      code.pop();
      pushZero(type);
    }
  }

  /** Pushes a local or a constant, as one slot. */
  void push(Value value) {
    Object constant = JimpleNames.constant(value);
    if (value instanceof Local local) {
      code.load(slots.of(local), OBJECT);
    } else if (constant != null || value instanceof NullConstant) {
      code.aconst(constant);
    } else if (value instanceof BooleanConstant truth) {
      code.iconst(truth.equals(BooleanConstant.getTrue()) ? 1 : 0);
    } else if (value instanceof NumericConstant) {
      pushUnknown();
    } else {
      throw refusal("Moat does not know the value " + value + ", a " + value.getClass().getName());
    }
  }

  /** No analysis follows floats. */
  void pushUnknown() {
    code.fconst(0);
    code.cast(Type.FLOAT_TYPE, Type.INT_TYPE);
  }

  /** Pushes one slot for the right side of an assignment. */
  void evaluate(Value value) {
    Type pushed = OBJECT;
    if (value instanceof AbstractInvokeExpr call) {
      pushed = invoke(call);
    } else if (value instanceof JCaughtExceptionRef) {
      code.load(slots.ofException(), OBJECT);
    } else if (value instanceof JThisRef && !member.isStatic()) {
      code.load(0, OBJECT);
    } else if (value instanceof JParameterRef parameter
        && parameter.getIndex() < parameters.length) {
      pushed = parameters[parameter.getIndex()];
      code.load(slots.ofParameter(parameter.getIndex()), pushed);
    } else if (value instanceof JFieldRef field) {
      pushed = access(field, null);
    } else if (value instanceof JArrayRef element) {
      pushElement(element);
      markOperation();
      code.aload(OBJECT);
    } else if (value instanceof JCastExpr cast) {
      cast(cast);
    } else if (value instanceof JNewExpr
        || value instanceof JNewArrayExpr
        || value instanceof JNewMultiArrayExpr) {
      allocate(value);
    } else if (value instanceof JInstanceOfExpr test) {
      push(test.getOp());
      code.instanceOf(JimpleNames.type(test.getCheckType()));
    } else if (value instanceof JLengthExpr length) {
      push(length.getOp());
      code.arraylength();
    } else if (value instanceof AbstractBinopExpr operation
        && ARITHMETIC.containsKey(operation.getSymbol().strip())) {
      push(operation.getOp1());
      push(operation.getOp2());
      code.visitInsn(ARITHMETIC.get(operation.getSymbol().strip()));
    } else if (value instanceof AbstractConditionExpr condition) {
      // The comparison of two references shows their identity.
      Label either = new Label();
      jumpIf(condition, either);
      code.mark(either);
      pushUnknown();
    } else if (value instanceof JNegExpr
        || (value instanceof AbstractBinopExpr operation
            && UNFOLDED.contains(operation.getSymbol().strip()))) {
      pushUnknown();
    } else {
      push(value);
    }
    if (pushed.getSize() != 1) {
      if (pushed.getSize() == 2) {
        code.pop2();
      }
      pushUnknown();
    }
  }

  private void cast(JCastExpr cast) {
    Type type = JimpleNames.type(cast.getType());
    push(cast.getOp());
    if (Types.of(type) != null) {
      markOperation();
      code.checkcast(type);
    } else if (cast.getType() instanceof PrimitiveType) {
      // Each of these keeps an int that is known and fits, and gives up any other value.
      switch (type.getSort()) {
        case Type.BOOLEAN, Type.BYTE -> code.visitInsn(Opcodes.I2B);
        case Type.CHAR -> code.visitInsn(Opcodes.I2C);
        case Type.SHORT, Type.INT -> code.visitInsn(Opcodes.I2S);
        default -> {
          code.pop();
          pushUnknown();
        }
      }
    }
    // A cast to a type that SootUp could not infer passes its operand on.
  }

  /**
   * Locals may have no type, so two of them are compared as references, which also works on ints.
   */
  void jumpIf(AbstractConditionExpr condition, Label target) {
    push(condition.getOp1());
    push(condition.getOp2());
    int opcode =
        switch (condition.getSymbol().strip()) {
          case "==" -> Opcodes.IF_ACMPEQ;
          case "!=" -> Opcodes.IF_ACMPNE;
          case "<" -> Opcodes.IF_ICMPLT;
          case "<=" -> Opcodes.IF_ICMPLE;
          case ">" -> Opcodes.IF_ICMPGT;
          case ">=" -> Opcodes.IF_ICMPGE;
          default -> throw refusal("Moat does not know the condition " + condition);
        };
    code.visitJumpInsn(opcode, target);
  }

  /** Writes an assignment, whose right side pushes one slot. */
  void assign(Value left, Runnable right) {
    if (left instanceof JFieldRef field) {
      access(field, right);
    } else if (left instanceof JArrayRef element) {
      pushElement(element);
      right.run();
      markOperation();
      code.astore(OBJECT);
    } else if (left instanceof Local local) {
      right.run();
      store(local);
    } else {
      throw refusal("Moat does not know how to assign to " + left);
    }
  }

  /** Keeps the exception on top of the stack for the handler's {@code @caughtexception}. */
  void storeException() {
    code.store(slots.ofException(), OBJECT);
  }

  void store(Local local) {
    code.store(slots.of(local), OBJECT);
  }

  private Type access(JFieldRef reference, @Nullable Runnable stored) {
    FieldRef field = JimpleNames.field(reference.getFieldSignature());
    Type type = Type.getType(field.descriptor());
    int opcode = stored == null ? Opcodes.GETSTATIC : Opcodes.PUTSTATIC;
    if (reference instanceof JInstanceFieldRef instance) {
      push(instance.getBase());
      opcode = stored == null ? Opcodes.GETFIELD : Opcodes.PUTFIELD;
    }
    if (stored != null) {
      stored.run();
      convert(type);
    }
    markOperation();
    code.visitFieldInsn(opcode, field.owner(), field.name(), field.descriptor());
    return type;
  }

  private void pushElement(JArrayRef element) {
    push(element.getBase());
    push(element.getIndex());
  }

  private void allocate(Value value) {
    Type type = JimpleNames.type(value.getType());
    List<? extends Value> lengths =
        value instanceof JNewMultiArrayExpr matrix
            ? matrix.getSizes()
            : value instanceof JNewArrayExpr array ? List.of(array.getSize()) : List.of();
    int sizes = lengths.size();
    maxStack = Math.max(maxStack, sizes);
    lengths.forEach(this::push);
    markOperation();
    if (sizes == 0) {
      code.anew(type);
    } else if (sizes == 1) {
      code.newarray(Type.getType(type.getDescriptor().substring(1)));
    } else {
      code.multianewarray(type.getDescriptor(), sizes);
    }
  }

  private Type invoke(AbstractInvokeExpr call) {
    MethodRef method = JimpleNames.method(call.getMethodSignature());
    int opcode = Opcodes.INVOKESTATIC;
    if (call instanceof AbstractInstanceInvokeExpr instance) {
      push(instance.getBase());
      opcode = call instanceof JSpecialInvokeExpr ? Opcodes.INVOKESPECIAL : Opcodes.INVOKEVIRTUAL;
    }
    Type[] types = Type.getArgumentTypes(method.descriptor());
    if (types.length != call.getArgCount()) {
      throw refusal(call + " has the wrong number of arguments");
    }
    maxStack = Math.max(maxStack, 1 + 2 * types.length);
    for (int i = 0; i < types.length; i++) {
      push(call.getArg(i), types[i]);
    }
    markOperation();
    if (call instanceof JDynamicInvokeExpr dynamic) {
      MethodRef linker = JimpleNames.method(dynamic.getBootstrapMethodSignature());
      Handle bootstrap =
          new Handle(
              Opcodes.H_INVOKESTATIC, linker.owner(), linker.name(), linker.descriptor(), false);
      Object[] arguments =
          dynamic.getBootstrapArgs().stream().map(this::bootstrapArgument).toArray();
      code.invokedynamic(method.name(), method.descriptor(), bootstrap, arguments);
    } else {
      code.visitMethodInsn(opcode, method.owner(), method.name(), method.descriptor(), false);
    }
    return Type.getReturnType(method.descriptor());
  }

  private Object bootstrapArgument(Value argument) {
    Object constant = JimpleNames.constant(argument);
    if (constant == null && !(argument instanceof NumericConstant)) {
      throw refusal("Moat does not know the bootstrap argument " + argument);
    }
    return Objects.requireNonNullElse(constant, 0);
  }

  private void pushZero(Type type) {
    switch (type.getSort()) {
      case Type.LONG -> code.lconst(0);
      case Type.FLOAT -> code.fconst(0);
      default -> code.dconst(0);
    }
  }
}
