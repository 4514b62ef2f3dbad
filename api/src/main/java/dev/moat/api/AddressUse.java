package dev.moat.api;

/**
 * Why an object that stays in the frame is not {@link Strategy#SCALAR}. A compiler that can deal
 * with every use of a site may still dissolve it.
 *
 * @param statement where it happens, or the call under which it does
 * @param text the same in words for users
 */
public record AddressUse<S>(Kind kind, S statement, String text) {
  /** The sort of use. */
  public enum Kind {
    /** It is used where paths have merged it with null or another object. */
    MERGE,
    /** An element is chosen by an index that is no constant. */
    INDEX,
    /** Its monitor is used. */
    MONITOR,
    /** It is hashed by identity, or compared with what may be the same object. */
    IDENTITY,
    /** It, or its holder, is passed to a call that is not inlined, such as {@code arraycopy}. */
    CALL,
    /** It is a matrix, a long array, or of a size that is no constant. */
    SIZE,
    /** It may still be reachable when its site runs again. */
    LOOP,
    /** An object that needs an address holds it. The statement makes that object. */
    HOLDER,
    /** The local pass could not follow it. Any use may need its address. */
    UNKNOWN
  }
}
