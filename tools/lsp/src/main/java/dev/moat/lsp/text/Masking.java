package dev.moat.lsp.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Blanks comments and the insides of literals, so that a search finds only code. */
final class Masking {
  private static final Pattern OPENING =
      Pattern.compile("//|/\\*|\"\"\"|\"|'(?:[^'\\\\\\r\\n]|\\\\.\\w{0,4})'|`[^`\\r\\n]*`");
  private static final String TEXT_BLOCK = "\"\"\"";

  private final String text;
  private final boolean java;
  private final char[] masked;

  private Masking(String text, Language language) {
    this.text = text;
    this.java = language == Language.JAVA;
    this.masked = text.toCharArray();
  }

  /** A text of the same length, with the same line ends. */
  static String apply(String text, Language language) {
    Masking masking = new Masking(text, language);
    Matcher opening = OPENING.matcher(text);
    int at = 0;
    while (opening.find(at)) {
      at = masking.mask(opening.group(), opening.start());
    }
    return new String(masking.masked);
  }

  /** Returns the offset at which code goes on. */
  private int mask(String opening, int start) {
    int inside = start + opening.length();
    return switch (opening) {
      case "//" -> blank(start, lineEnd(start));
      case "/*" -> blank(start, commentEnd(inside));
      case "\"" -> literal(inside, opening, true);
      case TEXT_BLOCK -> literal(inside, opening, java);
      default -> opening.startsWith("`") ? inside : blank(start + 1, inside - 1) + 1;
    };
  }

  private int literal(int inside, String quote, boolean escapes) {
    int at = inside;
    while (at < text.length() && !text.startsWith(quote, at)) {
      if (!quote.equals(TEXT_BLOCK) && endsLine(at)) {
        return blank(inside, at);
      }
      at += escapes && text.charAt(at) == '\\' ? 2 : 1;
    }
    blank(inside, Math.min(at, text.length()));
    return Math.min(at + quote.length(), text.length());
  }

  /** Comments nest in Kotlin and Scala. */
  private int commentEnd(int inside) {
    int depth = 1;
    int at = inside;
    while (at < text.length() && depth > 0) {
      int change = text.startsWith("*/", at) ? -1 : !java && text.startsWith("/*", at) ? 1 : 0;
      depth += change;
      at += change == 0 ? 1 : 2;
    }
    return at;
  }

  private int lineEnd(int from) {
    int at = from;
    while (at < text.length() && !endsLine(at)) {
      at++;
    }
    return at;
  }

  private boolean endsLine(int at) {
    return text.charAt(at) == '\n' || text.charAt(at) == '\r';
  }

  private int blank(int start, int end) {
    for (int at = start; at < end; at++) {
      if (!endsLine(at)) {
        masked[at] = ' ';
      }
    }
    return end;
  }
}
