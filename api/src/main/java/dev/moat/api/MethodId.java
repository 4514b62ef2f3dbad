package dev.moat.api;

import dev.moat.program.edit.JimpleNames;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.NameTable;
import sootup.core.signatures.MethodSignature;

/**
 * A method by name.
 *
 * @param className such as {@code a.B$C}
 * @param descriptor as in a class file, such as {@code (ILjava/lang/String;)V}
 */
public record MethodId(String className, String name, String descriptor)
    implements Comparable<MethodId> {
  /** The method that a SootUp signature names. */
  public static MethodId of(MethodSignature signature) {
    return of(JimpleNames.method(signature));
  }

  static MethodId of(MethodRef method) {
    return new MethodId(
        NameTable.shared(method.owner().replace('/', '.')), method.name(), method.descriptor());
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
