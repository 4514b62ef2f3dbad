package dev.moat.lsp.text;

import java.util.List;
import java.util.regex.Pattern;

/**
 * The lines of a statement, and the ways in which its bytecode may differ from its text.
 *
 * @param copied whether it is part of a {@code finally} block, which each way out has a copy of
 */
record Statement(SourceText text, int start, int end, boolean copied) {
  /** More statements, or members, share the lines. */
  private static final String SEVERAL = "[;}]\\s*[\\w$]";

  /** A loop's update runs after its body, and {@code a.new B()} allocates before {@code a} runs. */
  private static final Pattern OUT_OF_ORDER =
      Pattern.compile(SEVERAL + "|\\b(?:for|while)\\b|\\.\\s*new\\b");

  /** The text does not tell which names are constants, so any condition may be one. */
  private static final Pattern CONDITION =
      Pattern.compile(SEVERAL + "|\\b(?:if|else|assert)\\b|&&|\\|\\||[^<,\\s]\\s*\\?");

  private static final Pattern NEW_OR_BRACKET = Pattern.compile("\\bnew\\b|[\\[\\]]");

  List<Span> find(Pattern pattern) {
    return pattern
        .matcher(text.code())
        .region(start, end)
        .results()
        .map(match -> text.span(match.start(), match.end()))
        .toList();
  }

  /**
   * Whether equal counts prove nothing, as the compiler may have dropped one and added another.
   *
   * <pre>{@code
   * if (DEBUG) last = new int[1]; varargs(2);
   * }</pre>
   */
  boolean mayMatchByChance(SourceToken token) {
    return copied || (token.mayBeImplicit() && has(CONDITION));
  }

  /** Whether the instructions of a token are surely in the order of their text. */
  boolean keepsOrder(SourceToken token) {
    return token.keepsOrder()
        && !has(OUT_OF_ORDER)
        && !(token.kind() == SourceToken.Kind.ARRAY && allocatesInBrackets());
  }

  /** An array is made after its length: {@code new int[size(new int[1])]}. */
  private boolean allocatesInBrackets() {
    int depth = 0;
    for (Span found : find(NEW_OR_BRACKET)) {
      char first = text.code().charAt(text.startOf(found.line()) + found.start());
      if (first == '[') {
        depth++;
      } else if (first == ']') {
        depth--;
      } else if (depth > 0) {
        return true;
      }
    }
    return false;
  }

  private boolean has(Pattern pattern) {
    return pattern.matcher(text.code()).region(start, end).find();
  }
}
