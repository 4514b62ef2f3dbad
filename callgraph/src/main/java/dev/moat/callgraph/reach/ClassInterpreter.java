package dev.moat.callgraph.reach;

import dev.moat.bytecode.BoxTypes;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/** Tells ASM's analyser which instructions give a reference of known classes. */
final class ClassInterpreter extends BasicInterpreter {
  private final ClassFlow flow;
  private final Code code;
  private final Iterator<BasicValue> arguments;
  private final int depth;

  ClassInterpreter(ClassFlow flow, Code code, List<BasicValue> arguments, int depth) {
    super(Opcodes.ASM9);
    this.flow = flow;
    this.code = code;
    this.arguments = arguments.iterator();
    this.depth = depth;
  }

  @Override
  public @Nullable BasicValue newValue(@Nullable Type type) {
    return type != null && (type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY)
        ? flow.declared(type.getInternalName())
        : super.newValue(type);
  }

  @Override
  public @Nullable BasicValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
    BasicValue given = arguments.hasNext() ? arguments.next() : null;
    return given instanceof ExactClasses ? given : newValue(type);
  }

  @Override
  public @Nullable BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
    return switch (instruction.getOpcode()) {
      case Opcodes.ACONST_NULL -> ExactClasses.NULL;
      case Opcodes.NEW -> ExactClasses.of(((TypeInsnNode) instruction).desc);
      case Opcodes.LDC ->
          ((LdcInsnNode) instruction).cst instanceof Type type && type.getSort() != Type.METHOD
              ? ExactClasses.literal(type)
              : super.newOperation(instruction);
      case Opcodes.GETSTATIC -> load((FieldInsnNode) instruction);
      default -> super.newOperation(instruction);
    };
  }

  @Override
  public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
      throws AnalyzerException {
    if (instruction.getOpcode() == Opcodes.GETFIELD) {
      return load((FieldInsnNode) instruction);
    }
    boolean keeps = instruction.getOpcode() == Opcodes.CHECKCAST && value instanceof ExactClasses;
    return keeps ? value : super.unaryOperation(instruction, value);
  }

  @Override
  public @Nullable BasicValue naryOperation(
      AbstractInsnNode instruction, List<? extends BasicValue> values) throws AnalyzerException {
    BasicValue declared = super.naryOperation(instruction, values);
    if (instruction instanceof MethodInsnNode call) {
      Type shape = VarHandles.shapeMadeBy(call, values);
      if (shape != null) {
        return ExactClasses.handle(shape);
      }
      return BasicValue.REFERENCE_VALUE.equals(declared)
          ? flow.result(call, List.copyOf(values), depth)
          : declared;
    }
    for (Lambda lambda : code.lambdas()) {
      if (code.instruction(lambda.ordinal()).equals(instruction)) {
        return ExactClasses.of(lambda.className());
      }
    }
    return declared;
  }

  @Override
  public BasicValue merge(BasicValue left, BasicValue right) {
    return ExactClasses.join(left, right);
  }

  private @Nullable BasicValue load(FieldInsnNode access) {
    Type primitive = access.name.equals("TYPE") ? BoxTypes.PRIMITIVE_OF.get(access.owner) : null;
    if (primitive != null) {
      return ExactClasses.literal(primitive);
    }
    BasicValue declared = newValue(Type.getType(access.desc));
    return BasicValue.REFERENCE_VALUE.equals(declared) ? flow.content(access, depth) : declared;
  }
}
