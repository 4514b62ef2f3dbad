package dev.moat.optimizer.ir;

import java.lang.invoke.LambdaMetafactory;
import java.util.List;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;

/** The call site of an {@code invokedynamic}. */
public record DynamicCall(
    String name, String descriptor, Handle bootstrap, List<Object> arguments) {
  private static final int FLAGS = 3;

  /** Whether it makes a lambda that implements one interface, {@code Serializable} aside. */
  public boolean isLambda() {
    return bootstrap.getOwner().equals("java/lang/invoke/LambdaMetafactory")
        && (isPlainLambda()
            || ((Integer) arguments.get(FLAGS) & LambdaMetafactory.FLAG_MARKERS) == 0);
  }

  /** Whether it makes a lambda that has no bridges and is not marked as serialisable. */
  public boolean isPlainLambda() {
    return bootstrap.getOwner().equals("java/lang/invoke/LambdaMetafactory")
        && bootstrap.getName().equals("metafactory");
  }

  public boolean isConcatenation() {
    return bootstrap.getOwner().equals("java/lang/invoke/StringConcatFactory");
  }

  public Type type() {
    return Type.getReturnType(descriptor);
  }

  /** The erased type of the method that a lambda implements. */
  public Type interfaceMethod() {
    return (Type) arguments.get(0);
  }

  public Handle implementation() {
    return (Handle) arguments.get(1);
  }

  /** The types that a lambda enforces on its arguments and result. */
  public Type enforced() {
    return (Type) arguments.get(2);
  }
}
