package dev.moat.api;

import dev.moat.program.symbol.MethodRef;
import java.util.Map;
import java.util.stream.Collectors;
import sootup.core.signatures.MethodSignature;
import sootup.core.types.ArrayType;
import sootup.core.types.ClassType;

/**
 * A method by name.
 *
 * @param className such as {@code a.B$C}
 * @param descriptor as in a class file, such as {@code (ILjava/lang/String;)V}
 */
public record MethodId(String className, String name, String descriptor)
    implements Comparable<MethodId> {
  private static final Map<String, String> PRIMITIVES =
      Map.of(
          "void", "V", "boolean", "Z", "byte", "B", "char", "C", "short", "S", "int", "I", "long",
          "J", "float", "F", "double", "D");

  /** The method that a SootUp signature names. */
  public static MethodId of(MethodSignature signature) {
    String parameters =
        signature.getParameterTypes().stream()
            .map(MethodId::descriptorOf)
            .collect(Collectors.joining());
    return new MethodId(
        signature.getDeclClassType().getFullyQualifiedName(),
        signature.getName(),
        "(" + parameters + ")" + descriptorOf(signature.getType()));
  }

  static MethodId of(MethodRef method) {
    return new MethodId(method.owner().replace('/', '.'), method.name(), method.descriptor());
  }

  static String descriptorOf(sootup.core.types.Type type) {
    if (type instanceof ArrayType array) {
      return "[".repeat(array.getDimension()) + descriptorOf(array.getBaseType());
    }
    if (type instanceof ClassType named) {
      return "L" + named.getFullyQualifiedName().replace('.', '/') + ";";
    }
    return PRIMITIVES.getOrDefault(type.toString(), "?");
  }

  MethodRef ref() {
    return new MethodRef(className.replace('.', '/'), name, descriptor);
  }

  @Override
  public int compareTo(MethodId other) {
    return ref().compareTo(other.ref());
  }

  /** Such as {@code a.B#run(I)V}. */
  @Override
  public String toString() {
    return className + "#" + name + descriptor;
  }
}
