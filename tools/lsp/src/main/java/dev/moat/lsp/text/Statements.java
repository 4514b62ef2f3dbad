package dev.moat.lsp.text;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a text into runs of whole lines, each of which holds one statement or more. */
final class Statements {
  private static final Pattern FINALLY = Pattern.compile("\\bfinally\\b\\s*(?=\\S)");

  private final SourceText text;
  private final int[] firstLines;
  private final BitSet inFinally = new BitSet();

  Statements(SourceText text) {
    this.text = text;
    this.firstLines = new int[text.lineCount()];
    BitSet goesOn = text.language() == Language.JAVA ? unfinishedLines() : new BitSet();
    for (int line = 1; line < firstLines.length; line++) {
      firstLines[line] = goesOn.get(line - 1) ? firstLines[line - 1] : line;
    }
    Matcher keyword = FINALLY.matcher(text.code());
    while (keyword.find()) {
      int body = keyword.end();
      int end = text.code().charAt(body) == '{' ? Math.max(body, text.closing(body)) : body;
      inFinally.set(firstLine(text.lineAt(body)), firstLine(text.lineAt(end)) + 1);
    }
  }

  /** The first line of the statement that a line is part of. */
  int firstLine(int line) {
    return firstLines[line];
  }

  Statement startingAt(int first) {
    int last = first;
    while (last + 1 < firstLines.length && firstLines[last + 1] == first) {
      last++;
    }
    return new Statement(text, text.startOf(first), text.endOf(last), inFinally.get(first));
  }

  /** No statement ends in the header of a {@code for}, or in the initialiser of an array. */
  private BitSet unfinishedLines() {
    BitSet unfinished = new BitSet();
    // For each open bracket, whether it holds expressions and not statements.
    Deque<Boolean> open = new ArrayDeque<>();
    char previous = ';';
    for (int line = 0; line < text.lineCount(); line++) {
      for (char next : text.stripped(line).toCharArray()) {
        switch (next) {
          case '(', '[' -> open.push(true);
          case '{' -> open.push(opensInitialiser(previous, inExpression(open)));
          case ')', ']', '}' -> open.poll();
          default -> {}
        }
        previous = Character.isWhitespace(next) ? previous : next;
      }
      boolean ends = ";{}".indexOf(previous) >= 0 && !inExpression(open);
      unfinished.set(line, !ends);
    }
    return unfinished;
  }

  private static boolean inExpression(Deque<Boolean> open) {
    return !open.isEmpty() && open.getFirst();
  }

  private static boolean opensInitialiser(char previous, boolean inExpression) {
    return (inExpression ? "=]{,(" : "=]").indexOf(previous) >= 0;
  }
}
