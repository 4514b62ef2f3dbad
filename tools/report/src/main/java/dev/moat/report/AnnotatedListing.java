package dev.moat.report;

import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.ListedStatement;
import dev.moat.api.MethodId;
import dev.moat.api.Scope;
import dev.moat.api.State;
import dev.moat.report.files.SourceFiles;
import java.io.IOException;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A method with a mark on each value and parameter: as source if that is at hand, and else as
 * Jimple.
 */
record AnnotatedListing(Lines out, MethodId method, List<ListedStatement> statements) {
  /** How many lines above the first statement are searched for the declaration. */
  private static final int MAX_HEADER_LINES = 12;

  private enum Mark {
    LOCAL('+', "stays in the frame"),
    LENT('~', "stays, but is lent to a call"),
    CALLER('^', "gets out to the caller"),
    GLOBAL('!', "may be kept anywhere, or comes from outside");

    final char symbol;
    final String meaning;

    Mark(char symbol, String meaning) {
      this.symbol = symbol;
      this.meaning = meaning;
    }

    static String of(@Nullable State state, @Nullable Scope scope) {
      if (state == null) {
        return "";
      }
      Mark mark =
          switch (state) {
            case NO_ESCAPE -> LOCAL;
            case ARG_ESCAPE -> LENT;
            case GLOBAL_ESCAPE -> scope == Scope.CALLER ? CALLER : GLOBAL;
          };
      return String.valueOf(mark.symbol);
    }
  }

  void write(FunctionEscapeSummary summary, SourceFiles sources) throws IOException {
    if (statements.isEmpty()) {
      return;
    }
    out.blank();
    List<String> source = sources.lines(statements.get(0).position());
    IntSummaryStatistics range =
        statements.stream()
            .map(statement -> statement.position().line())
            .filter(Objects::nonNull)
            .mapToInt(line -> line)
            .summaryStatistics();
    if (range.getCount() > 0 && range.getMin() > 0 && range.getMax() <= source.size()) {
      writeSource(summary, source, range.getMin(), range.getMax());
    } else {
      writeJimple();
    }
    out.blank();
    for (Mark mark : Mark.values()) {
      out.line("  %c %s", mark.symbol, mark.meaning);
    }
  }

  private void writeJimple() throws IOException {
    for (ListedStatement statement : statements) {
      out.line(
          "  %5s %1s %-4s %s",
          Objects.toString(statement.position().line(), ""),
          Mark.of(statement.state(), statement.scope()),
          statement.label() == null ? "" : "L" + statement.label() + ":",
          statement.text());
    }
  }

  /**
   * Class files have no columns, so the marks of a line stand before it, in the order of
   * evaluation.
   */
  private void writeSource(FunctionEscapeSummary summary, List<String> source, int first, int last)
      throws IOException {
    Map<Integer, String> marks = new HashMap<>();
    for (ListedStatement statement : statements) {
      Integer line = statement.position().line();
      if (line != null && !statement.text().contains(" := @")) {
        marks.merge(line, Mark.of(statement.state(), statement.scope()), String::concat);
      }
    }
    if (!summary.params().isEmpty()) {
      out.line(
          "  parameters: %s",
          summary.params().stream()
              .map(param -> Mark.of(param.state(), param.scope()) + param.name())
              .collect(Collectors.joining(" ")));
    }
    int width = marks.values().stream().mapToInt(String::length).max().orElse(0);
    for (int line = declaration(source, first); line <= last; line++) {
      String own = marks.getOrDefault(line, "");
      out.line(
          "  %5d %s%s %s",
          line, own, " ".repeat(width - own.length()), source.get(line - 1).replace("\t", "    "));
    }
  }

  private int declaration(List<String> source, int first) {
    Pattern name = Pattern.compile("\\b" + Pattern.quote(method.name()) + "\\s*\\(");
    return IntStream.iterate(
            first, line -> line > Math.max(0, first - MAX_HEADER_LINES), line -> line - 1)
        .filter(line -> name.matcher(source.get(line - 1)).find())
        .findFirst()
        .orElse(first);
  }
}
