package dev.moat.lsp.text;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What an instruction looks like in source.
 *
 * @param name the simple name of the class, element type or method; empty for a lambda or an
 *     anonymous class
 */
public record SourceToken(Kind kind, String name) {
  private static final String NEW = "new\\s+(?:[\\w$]+\\s*\\.\\s*)*";
  private static final String TYPE_ARGUMENTS = "\\s*(?:<[^(){};]*>\\s*)?";
  private static final String ANONYMOUS =
      NEW + "[\\w$]+(?=" + TYPE_ARGUMENTS + "\\([^()]*\\)\\s*\\{)";
  private static final String LAMBDA = "(?:[\\w$]+|\\([^()]*\\))\\s*->|[\\w$.\\[\\]]*::[\\w$]*";

  /** What javac writes for concatenation, boxing, loops, resources, assertions and switches. */
  private static final Set<String> IMPLICIT =
      Set.of(
          "StringBuilder",
          "append",
          "toString",
          "valueOf",
          "iterator",
          "hasNext",
          "next",
          "close",
          "addSuppressed",
          "AssertionError",
          "MatchException",
          "IncompatibleClassChangeError",
          "equals",
          "hashCode",
          "requireNonNull");

  /** The sort of instruction. */
  public enum Kind {
    OBJECT,
    ARRAY,
    LAMBDA,
    CONSTRUCTOR,
    CALL
  }

  /** Whether several of them run in the order of their text. Calls do not: {@code f(f(x))}. */
  boolean keepsOrder() {
    return kind != Kind.CALL && kind != Kind.CONSTRUCTOR;
  }

  /** Whether the compiler also makes it where the text does not spell it, as for varargs. */
  boolean mayBeImplicit() {
    return kind == Kind.ARRAY || IMPLICIT.contains(name);
  }

  /** Empty if the language has no one way to write it. */
  Optional<Pattern> pattern(Language language) {
    String word = Pattern.quote(name);
    String regex = language == Language.JAVA ? inJava(word) : elsewhere(word);
    return regex.isEmpty()
        ? Optional.empty()
        : Optional.of(Pattern.compile("(?U)(?<![\\w$])(?:" + regex + ")"));
  }

  private String inJava(String word) {
    return switch (kind) {
      case OBJECT, CONSTRUCTOR ->
          name.isEmpty() ? ANONYMOUS : NEW + word + "(?=" + TYPE_ARGUMENTS + "\\()";
      case ARRAY -> NEW + word + "(?=" + TYPE_ARGUMENTS + "\\[)";
      case LAMBDA -> LAMBDA;
      case CALL -> word + "(?=\\s*\\()";
    };
  }

  private String elsewhere(String word) {
    return switch (kind) {
      case OBJECT, CONSTRUCTOR ->
          name.isEmpty() ? "" : NEW + word + "\\b|" + word + "(?=" + TYPE_ARGUMENTS + "\\()";
      case CALL -> word + "(?=\\s*[({])";
      case ARRAY, LAMBDA -> "";
    };
  }
}
