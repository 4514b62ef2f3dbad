package dev.moat.program.edit.compare;

/**
 * Where a value may come from.
 *
 * @param key the ordinal of an operation, the slot of a parameter, a constant or an opcode
 */
record Definition(Kind kind, Object key) {
  static final Definition NULL = new Definition(Kind.CONSTANT, Kind.CONSTANT);
  static final Definition EXCEPTION = new Definition(Kind.EXCEPTION, "");
  static final Definition UNKNOWN = new Definition(Kind.UNKNOWN, "");

  enum Kind {
    /** The last run of an operation. */
    RECENT_RESULT,
    /** Any run before that. */
    OLDER_RESULT,
    PARAMETER,
    EXCEPTION,
    CONSTANT,
    /** An instruction that takes part in computing an int. */
    OPERATOR,
    /** A number that no analysis follows. */
    UNKNOWN
  }

  static Definition constant(Object value) {
    return new Definition(Kind.CONSTANT, value);
  }

  boolean isResult() {
    return kind == Kind.RECENT_RESULT || kind == Kind.OLDER_RESULT;
  }

  /** Whether it is the same on every execution. */
  boolean isFixed() {
    return kind == Kind.CONSTANT || kind == Kind.OPERATOR;
  }
}
