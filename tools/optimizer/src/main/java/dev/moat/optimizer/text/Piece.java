package dev.moat.optimizer.text;

import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * An operand of a concatenation: a string or a primitive. Turning it into text has no effect, and
 * gives the same at any time.
 */
record Piece(IrNode value, Type type) {
  static final String BUILDER = "java/lang/StringBuilder";
  static final Type STRING = Type.getType(String.class);

  static Piece of(String text) {
    return new Piece(IrNode.constant(Sort.REFERENCE, text), STRING);
  }

  /** The piece for a value of some declared type; null if that could run the program's code. */
  static @Nullable Piece of(IrNode value, Type type) {
    return switch (type.getSort()) {
      case Type.BYTE, Type.SHORT -> new Piece(value, Type.INT_TYPE);
      case Type.ARRAY, Type.OBJECT -> type.equals(STRING) ? new Piece(value, type) : null;
      default -> new Piece(value, type);
    };
  }

  /** Adds code that turns a value into a string now. */
  static Piece converted(Snippet code, IrNode value, Type type) {
    String descriptor = Type.getMethodDescriptor(STRING, type);
    return new Piece(
        code.callStatic(STRING.getInternalName(), "valueOf", descriptor, value), STRING);
  }

  /** Its text, if it is a constant string or character. */
  @Nullable String literal() {
    IrNode node = value.current();
    Integer code = type.getSort() == Type.CHAR ? node.intValue() : null;
    if (code != null) {
      return String.valueOf((char) code.intValue());
    }
    return node.isConstant() && node.operand instanceof String text ? text : null;
  }

  /** Adds code that appends it, and returns the builder. */
  IrNode appendTo(Snippet code, IrNode builder) {
    String text = literal();
    return text != null && text.length() == 1
        ? append(code, builder, IrNode.of(text.charAt(0)), Type.CHAR_TYPE)
        : append(code, builder, value, type);
  }

  static IrNode append(Snippet code, IrNode builder, IrNode value, Type type) {
    String descriptor = Type.getMethodDescriptor(Type.getObjectType(BUILDER), type);
    return code.callVirtual(BUILDER, "append", descriptor, List.of(builder, value));
  }
}
