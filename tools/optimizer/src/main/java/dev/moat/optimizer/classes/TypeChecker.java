package dev.moat.optimizer.classes;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.BasicVerifier;

/** The verifier's rules for reference types, from class files and without loading a class. */
public class TypeChecker extends BasicVerifier {
  static final Type THROWABLE = Type.getType(Throwable.class);
  static final Type OBJECT = Type.getObjectType(Classes.OBJECT);

  private final Classes classes;
  private boolean mergedMissingClass;

  public TypeChecker(Classes classes) {
    super(Opcodes.ASM9);
    this.classes = classes;
  }

  public boolean mergedMissingClass() {
    return mergedMissingClass;
  }

  @Override
  public @Nullable BasicValue newValue(@Nullable Type type) {
    return type != null && isReference(type) ? new BasicValue(type) : super.newValue(type);
  }

  @Override
  public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
      throws AnalyzerException {
    if (instruction.getOpcode() == Opcodes.ATHROW
        && !isSubTypeOf(value, new BasicValue(THROWABLE))) {
      throw new AnalyzerException(instruction, "throws " + value);
    }
    return super.unaryOperation(instruction, value);
  }

  @Override
  protected boolean isArrayValue(BasicValue value) {
    return value.isReference()
        && (value.getType().getSort() == Type.ARRAY || value.getType().equals(NULL_TYPE));
  }

  @Override
  protected @Nullable BasicValue getElementValue(BasicValue array) {
    return array.getType().equals(NULL_TYPE) ? array : newValue(component(array.getType()));
  }

  @Override
  protected boolean isSubTypeOf(BasicValue value, BasicValue expected) {
    return (value.isReference() && expected.isReference())
        ? isAssignable(value.getType(), expected.getType())
        : value.equals(expected);
  }

  private boolean isAssignable(Type type, Type expected) {
    if (type.equals(expected) || type.equals(NULL_TYPE) || expected.equals(OBJECT)) {
      return true;
    }
    if (holdsReferences(type) && holdsReferences(expected)) {
      return isAssignable(component(type), component(expected));
    }
    if (type.getSort() == Type.OBJECT && expected.getSort() == Type.OBJECT) {
      ClassInfo target = classes.find(expected.getInternalName());
      if (target != null && target.isInterface()) {
        return true;
      }
    }
    return classes.subtyping(type.getInternalName(), expected.getInternalName())
        == Classes.Subtyping.YES;
  }

  @Override
  public BasicValue merge(BasicValue one, BasicValue other) {
    if (one.equals(other)) {
      return one;
    }
    return one.isReference() && other.isReference()
        ? new BasicValue(common(one.getType(), other.getType()))
        : BasicValue.UNINITIALIZED_VALUE;
  }

  private Type common(Type one, Type other) {
    if (one.equals(other) || one.equals(NULL_TYPE) || other.equals(NULL_TYPE)) {
      return one.equals(NULL_TYPE) ? other : one;
    }
    if (holdsReferences(one) && holdsReferences(other)) {
      return Type.getType("[" + common(component(one), component(other)));
    }
    if (one.getSort() == Type.ARRAY || other.getSort() == Type.ARRAY) {
      return OBJECT;
    }
    List<String> above = classes.superclasses(one.getInternalName());
    List<String> aboveOther = classes.superclasses(other.getInternalName());
    if (!above.contains(Classes.OBJECT) || !aboveOther.contains(Classes.OBJECT)) {
      mergedMissingClass = true;
      return OBJECT;
    }
    return Type.getObjectType(
        above.stream().filter(aboveOther::contains).findFirst().orElseThrow());
  }

  private static boolean isReference(Type type) {
    return type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY;
  }

  static boolean holdsReferences(Type type) {
    return type.getSort() == Type.ARRAY && isReference(component(type));
  }

  static Type component(Type array) {
    return Type.getType(array.getDescriptor().substring(1));
  }
}
