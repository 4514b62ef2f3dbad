package dev.moat.program.symbol;

import com.google.common.collect.Maps;
import dev.moat.bytecode.BoxTypes;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Type names. A class goes by its internal name ({@code java/lang/String}) and an array by its
 * descriptor ({@code [I}), as in the constant pool.
 */
public final class Types {
  public static final String OBJECT = "java/lang/Object";
  public static final String STRING = "java/lang/String";
  public static final String CLASS = "java/lang/Class";
  public static final String THROWABLE = "java/lang/Throwable";

  /** An array whose element type is known only at run time. */
  public static final String ANY_ARRAY = "[?";

  /** The primitive types by their keywords, without {@code void}. */
  public static final Map<String, Type> PRIMITIVES =
      Maps.uniqueIndex(BoxTypes.BOX_OF.keySet(), Type::getClassName);

  private Types() {}

  public static boolean isArray(String type) {
    return !type.isEmpty() && type.charAt(0) == '[';
  }

  public static boolean isPrimitiveArray(String type) {
    return type.length() == 2 && isArray(type) && !type.equals(ANY_ARRAY);
  }

  /** The type that a field descriptor names, or null for a primitive. */
  public static @Nullable String ofDescriptor(String descriptor) {
    if (descriptor.startsWith("L")) {
      return descriptor.substring(1, descriptor.length() - 1);
    }
    return isArray(descriptor) ? descriptor : null;
  }

  /** Whether a field descriptor names a class or an array. */
  public static boolean isReference(String descriptor) {
    return descriptor.startsWith("L") || isArray(descriptor);
  }

  /** The same for the result of a method descriptor. */
  public static boolean returnsReference(String descriptor) {
    return descriptor.endsWith(";") || descriptor.charAt(descriptor.length() - 2) == '[';
  }

  /** The name of an ASM type, or null for a primitive or void. */
  public static @Nullable String of(Type type) {
    boolean reference = type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY;
    return reference ? type.getInternalName() : null;
  }

  public static String packageOf(String type) {
    return type.substring(0, Math.max(0, type.lastIndexOf('/')));
  }

  /** The name as people write it: {@code a.B$C}, {@code int[][]}. */
  public static String display(String type) {
    if (type.equals(ANY_ARRAY)) {
      return "?[]";
    }
    return NameTable.shared(Type.getObjectType(type).getClassName());
  }

  /** The name without its package. */
  public static String simpleName(String type) {
    String name = display(type);
    return name.substring(name.lastIndexOf('.') + 1);
  }
}
