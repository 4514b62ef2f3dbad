package dev.moat.callgraph.types.context;

import dev.moat.program.classfile.Member;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * An abstract object: an exact class, and what is known of how the object was made.
 *
 * @param denoted for a class literal, the type that it names; for a variable handle, its shape
 * @param constructor null if it is not known
 * @param arguments those of the constructor after the receiver, the captures of a lambda, or the
 *     length of an array
 */
public record KnownObject(
    String type, @Nullable Type denoted, @Nullable Member constructor, List<KnownValue> arguments) {
  /** The one type that is not exact: it stands for the JDK's own subclasses. */
  public static final String HANDLE = "java/lang/invoke/VarHandle";

  /** All arrays have the same methods, so one class stands for them. */
  static final String ARRAY = "[Ljava/lang/Object;";

  /** How many objects in a row are remembered with the arguments that made them. */
  private static final int MAX_NESTING = 3;

  static KnownObject of(String type) {
    return new KnownObject(type, null, null, List.of());
  }

  static KnownObject denoting(String type, Type denoted) {
    return new KnownObject(type, denoted, null, List.of());
  }

  static KnownObject made(String type, @Nullable Member constructor, List<KnownValue> arguments) {
    return new KnownObject(type, null, constructor, arguments).limited(MAX_NESTING);
  }

  KnownObject limited(int nesting) {
    return nesting == 0
        ? new KnownObject(type, denoted, null, List.of())
        : new KnownObject(
            type,
            denoted,
            constructor,
            arguments.stream().map(argument -> argument.limited(nesting - 1)).toList());
  }
}
