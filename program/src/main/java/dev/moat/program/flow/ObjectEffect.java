package dev.moat.program.flow;

/**
 * Something done to an object that moves no reference. A set of effects is packed into an int, with
 * one group of bits for the object itself and one for all that it holds, at any depth.
 */
public enum ObjectEffect {
  /** A field or element is written, other than by the object's own constructor. */
  WRITE,
  /** Its monitor is used. */
  LOCK,
  /** Its address matters: it is compared, locked or asked for its identity hash. */
  IDENTITY,
  /** A method {@code void close()} is called on it. */
  CLOSE;

  private static final int COUNT = values().length;

  /** Every effect on the object itself. */
  public static final int ALL = (1 << COUNT) - 1;

  /** What the use of a monitor amounts to. */
  public static final int MONITOR = LOCK.bit() | IDENTITY.bit();

  public int bit() {
    return 1 << ordinal();
  }

  /** Whether a set holds this effect on the object itself. */
  public boolean in(int effects) {
    return (effects & bit()) != 0;
  }

  /** The deep effects that a holder gets when an object inside it gets some effects. */
  public static int forHolder(int effects) {
    return (effects & ALL) << COUNT | (effects & ~ALL);
  }

  /** The effects that a holder passes on to each object that it holds. */
  public static int forContents(int effects) {
    return effects >>> COUNT | (effects & ~ALL);
  }

  /** Whether a call with a receiver closes it. */
  public static boolean closes(String name, String descriptor) {
    return name.equals("close") && descriptor.equals("()V");
  }
}
