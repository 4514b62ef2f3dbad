package dev.moat.optimizer.ir;

import org.objectweb.asm.Type;

/** The types that the JVM's instructions tell apart. */
public enum Sort {
  VOID(Type.VOID_TYPE),
  INT(Type.INT_TYPE),
  LONG(Type.LONG_TYPE),
  FLOAT(Type.FLOAT_TYPE),
  DOUBLE(Type.DOUBLE_TYPE),
  REFERENCE(Type.getType(Object.class));

  @SuppressWarnings("ImmutableEnumChecker") // Type is immutable but does not say so.
  private final Type type;

  Sort(Type type) {
    this.type = type;
  }

  public static Sort of(Type type) {
    return switch (type.getSort()) {
      case Type.VOID -> VOID;
      case Type.LONG -> LONG;
      case Type.FLOAT -> FLOAT;
      case Type.DOUBLE -> DOUBLE;
      case Type.ARRAY, Type.OBJECT -> REFERENCE;
      default -> INT;
    };
  }

  /** The number of local variable slots that a value takes. */
  public int size() {
    return type.getSize();
  }

  /** The instruction for this sort that matches one for {@code int}, such as {@code ILOAD}. */
  public int opcode(int forInt) {
    return type.getOpcode(forInt);
  }
}
