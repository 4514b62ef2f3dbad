package dev.moat.lsp.text;

import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What an instruction looks like in source.
 *
 * @param name the simple name of the class, element type or method; empty for a lambda or an
 *     anonymous class
 */
public record Token(Kind kind, String name) {
  private static final String NEW = "new\\s+(?:[\\w$]+\\s*\\.\\s*)*";
  private static final String TYPE_ARGUMENTS = "\\s*(?:<[^(){};]*>\\s*)?";
  private static final String ANONYMOUS =
      NEW + "[\\w$]+(?=" + TYPE_ARGUMENTS + "\\([^()]*\\)\\s*\\{)";
  private static final String LAMBDA = "(?:[\\w$]+|\\([^()]*\\))\\s*->|[\\w$.\\[\\]]*::[\\w$]*";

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
