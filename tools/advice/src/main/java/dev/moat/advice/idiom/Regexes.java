package dev.moat.advice.idiom;

import java.util.Set;
import java.util.regex.Pattern;

/** The methods of {@link String} that compile a regular expression on each call. */
public final class Regexes {
  /** Each is specified as a call on a {@link Pattern} that the program never sees. */
  public static final Set<String> STRING_METHODS =
      Set.of("matches", "replaceAll", "replaceFirst", "split");

  /** Printable ASCII in which no character has a special meaning. */
  private static final Pattern LITERAL = Pattern.compile("[ -~&&[^\\\\^$.|?*+()\\[{]]+");

  /** What {@link String#split} handles without compiling anything. */
  private static final Pattern SEPARATOR = Pattern.compile("(?s).?|\\\\[^0-9A-Za-z]");

  private Regexes() {}

  /** Whether a method of {@link String} compiles this expression. */
  public static boolean isCompiledBy(String method, String regex) {
    return STRING_METHODS.contains(method)
        && !(method.equals("split") && SEPARATOR.matcher(regex).matches());
  }

  /**
   * Whether {@code replace} does what {@code replaceAll} does. If the two texts are equal, only the
   * regular expression is sure to make a new string.
   */
  public static boolean replacesPlainText(String regex, String replacement) {
    return LITERAL.matcher(regex).matches()
        && !replacement.contains("$")
        && !replacement.contains("\\")
        && !replacement.equals(regex);
  }
}
