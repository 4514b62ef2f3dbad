package dev.moat.report;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import java.util.List;
import java.util.Objects;

/** How every tool names types, methods and positions for people. */
public final class Places {
  private Places() {}

  /** A type without its package. */
  public static String brief(String type) {
    return type.substring(type.lastIndexOf('.') + 1);
  }

  /** The first of some names, and how many are left out. */
  public static String some(List<String> names, int most) {
    return String.join(", ", names.subList(0, Math.min(most, names.size())))
        + (names.size() > most ? " and " + (names.size() - most) + " more" : "");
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
