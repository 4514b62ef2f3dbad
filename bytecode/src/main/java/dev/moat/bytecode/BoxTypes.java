package dev.moat.bytecode;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.Map;
import org.objectweb.asm.Type;

/** The primitive types, and the internal names of the classes that box them. */
public final class BoxTypes {
  public static final Map<Type, String> BOX_OF =
      Map.of(
          Type.BOOLEAN_TYPE, "java/lang/Boolean",
          Type.BYTE_TYPE, "java/lang/Byte",
          Type.CHAR_TYPE, "java/lang/Character",
          Type.SHORT_TYPE, "java/lang/Short",
          Type.INT_TYPE, "java/lang/Integer",
          Type.LONG_TYPE, "java/lang/Long",
          Type.FLOAT_TYPE, "java/lang/Float",
          Type.DOUBLE_TYPE, "java/lang/Double");

  public static final Map<String, Type> PRIMITIVE_OF =
      BOX_OF.entrySet().stream().collect(toUnmodifiableMap(Map.Entry::getValue, Map.Entry::getKey));

  private BoxTypes() {}
}
