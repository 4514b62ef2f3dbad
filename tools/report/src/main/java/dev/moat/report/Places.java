package dev.moat.report;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import java.util.Objects;

/** How every tool names types, methods and positions for people. */
public final class Places {
  private Places() {}

  /** A type without its package. */
  public static String brief(String type) {
    return type.substring(type.lastIndexOf('.') + 1);
  }

  /** Such as {@code Parser.parse}. */
  public static String brief(MethodId method) {
    return brief(method.className()) + "." + method.name();
  }

  /** Such as {@code Parser.parse (Parser.java:40)}. */
  public static String where(Position position) {
    return brief(position.method()) + " (" + line(position) + ")";
  }

  /** Such as {@code Parser.java:40}, or the offset without debug information. */
  static String line(Position position) {
    if (position.line() != null) {
      return Objects.toString(position.file(), "line") + ":" + position.line();
    }
    return position.offset() < 0 ? "no line" : "offset " + position.offset();
  }
}
