package dev.moat.effects;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.Comparator;

/**
 * Something that a call may do, apart from the objects that it does it to.
 *
 * @param subject a field such as {@code a.B#f}, or {@link #ELEMENTS}; the internal name of a class
 *     that is initialised; else empty
 */
record SideEffect(Kind kind, String subject, boolean isStatic) {
  static final String ELEMENTS = "[]";
  static final SideEffect UNKNOWN = new SideEffect(Kind.UNKNOWN, "", false);
  static final SideEffect LOCK = new SideEffect(Kind.LOCK, "", false);
  static final Comparator<SideEffect> WORST_FIRST =
      Comparator.comparing(SideEffect::kind)
          .thenComparing(SideEffect::subject)
          .thenComparing(SideEffect::isStatic);

  /** From the worst to the mildest. */
  enum Kind {
    UNKNOWN,
    WRITE,
    LOCK,
    /** It orders what other threads have done, as a lock does. */
    VOLATILE_READ,
    READ,
    INITIALISE
  }

  static SideEffect onField(Kind kind, FieldRef field, boolean isStatic) {
    return new SideEffect(
        kind, field.isElement() ? ELEMENTS : prefixOf(field.owner()) + field.name(), isStatic);
  }

  static SideEffect initialising(String className) {
    return new SideEffect(Kind.INITIALISE, className, false);
  }

  boolean isOnStaticOf(String className) {
    return isStatic && subject.startsWith(prefixOf(className));
  }

  private static String prefixOf(String className) {
    return Types.display(className) + "#";
  }

  String describe() {
    String memory =
        subject.equals(ELEMENTS)
            ? "an array element"
            : (isStatic ? "the static field " : "the field ") + subject;
    return switch (kind) {
      case UNKNOWN -> "runs code whose effects are not known";
      case WRITE -> "writes " + memory;
      case LOCK -> "locks an object";
      case VOLATILE_READ -> "reads " + memory + ", which is volatile";
      case READ -> "reads " + memory;
      case INITIALISE -> "may initialise " + Types.display(subject);
    };
  }
}
