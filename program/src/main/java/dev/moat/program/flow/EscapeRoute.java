package dev.moat.program.flow;

import java.util.List;

/** A way for an object to outlive a call. */
public enum EscapeRoute {
  STATIC,
  THREAD,
  NATIVE,
  UNKNOWN_CALL,
  FINALIZER,
  LIMIT,
  RETURN,
  THROW,
  PARAM;

  /** The routes past any caller's control. They come first, so an ordinal can index them. */
  public static final List<EscapeRoute> GLOBAL =
      List.of(STATIC, THREAD, NATIVE, UNKNOWN_CALL, FINALIZER, LIMIT);

  private static final List<EscapeRoute> ALL = List.of(values());

  /** This route in a set of routes packed into an int. */
  public int bit() {
    return 1 << ordinal();
  }

  /** Whether a packed set holds a route past any caller's control. */
  public static boolean isGlobal(int routes) {
    return (routes & (RETURN.bit() - 1)) != 0;
  }

  /** The first route of a set that is not empty. */
  public static EscapeRoute first(int routes) {
    return ALL.get(Integer.numberOfTrailingZeros(routes));
  }

  public static List<EscapeRoute> unpack(int routes) {
    return ALL.stream().filter(route -> (routes & route.bit()) != 0).toList();
  }
}
