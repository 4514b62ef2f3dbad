package dev.moat.callgraph.reach;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** The boxes of the primitive types, and those that the JDK makes for a pattern switch. */
final class BoxAllocations {
  /** {@code Integer.valueOf} keeps this many boxes, counted from 0. */
  private static final int CACHED_INDEXES = 128;

  private static final Map<Type, String> BY_PRIMITIVE =
      Map.of(
          Type.BOOLEAN_TYPE, "java/lang/Boolean",
          Type.BYTE_TYPE, "java/lang/Byte",
          Type.CHAR_TYPE, "java/lang/Character",
          Type.SHORT_TYPE, "java/lang/Short",
          Type.INT_TYPE, "java/lang/Integer",
          Type.LONG_TYPE, "java/lang/Long",
          Type.FLOAT_TYPE, "java/lang/Float",
          Type.DOUBLE_TYPE, "java/lang/Double");

  private BoxAllocations() {}

  /** Null if the type is not primitive. */
  static @Nullable String of(Type type) {
    return BY_PRIMITIVE.get(type);
  }

  /** Null if the class is no box. */
  static @Nullable Type primitiveIn(String box) {
    return BY_PRIMITIVE.keySet().stream()
        .filter(type -> box.equals(of(type)))
        .findAny()
        .orElse(null);
  }

  /**
   * The class of a box that a call linked by {@code SwitchBootstraps} makes each time: for a
   * primitive selector, for a label that it compares by {@code equals}, or for the index of an enum
   * constant among the labels.
   */
  static @Nullable String madeBySwitch(InvokeDynamicInsnNode call) {
    Type[] parameters = Type.getArgumentTypes(call.desc);
    if (parameters.length > 0 && of(parameters[0]) != null) {
      return of(parameters[0]);
    }
    for (Object label : call.bsmArgs) {
      if (label instanceof Long || label instanceof Float || label instanceof Double) {
        return Type.getInternalName(label.getClass());
      }
    }
    boolean byName = call.bsm.getName().equals("enumSwitch");
    long constants =
        Arrays.stream(call.bsmArgs)
            .filter(label -> byName ? label instanceof String : label instanceof ConstantDynamic)
            .count();
    return constants > CACHED_INDEXES ? of(Type.INT_TYPE) : null;
  }
}
