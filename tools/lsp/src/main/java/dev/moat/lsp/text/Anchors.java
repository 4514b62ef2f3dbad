package dev.moat.lsp.text;

import static java.util.stream.Collectors.groupingBy;

import dev.moat.api.MethodId;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Finds the columns of instructions, of which a class file has only the lines.
 *
 * <p>An instruction gets a column only if its statement spells its token just as often as the
 * bytecode has it, and the two can be paired in one way only. So what the compiler adds or copies,
 * such as a varargs array, is not pinned on a look-alike. The unit is the statement because javac
 * gives this {@code new} the line above:
 *
 * <pre>{@code
 * List<Order> orders =
 *     new ArrayList<>();
 * }</pre>
 */
public final class Anchors {
  private final SourceText text;
  private final Statements statements;
  private final Map<SourceToken, Optional<Pattern>> patterns = new HashMap<>();
  private final Map<Mark, Span> found = new HashMap<>();

  /** An instruction. Its line counts from 0. */
  public record Mark(MethodId method, int offset, int line, SourceToken token) {}

  private record Group(int firstLine, SourceToken token) {}

  private Anchors(SourceText text) {
    this.text = text;
    this.statements = new Statements(text);
  }

  /** The spans of those marks that can be told. Marks of a method come in the order of offsets. */
  public static Map<Mark, Span> find(SourceText text, List<Mark> marks) {
    Anchors anchors = new Anchors(text);
    marks.stream()
        .filter(mark -> mark.line >= 0 && mark.line < text.lineCount())
        .collect(groupingBy(mark -> new Group(anchors.statements.firstLine(mark.line), mark.token)))
        .forEach(anchors::place);
    return anchors.found;
  }

  private void place(Group group, List<Mark> marks) {
    Statement statement = statements.startingAt(group.firstLine);
    if (statement.mayMatchByChance(group.token)) {
      return;
    }
    List<Span> spans =
        patterns
            .computeIfAbsent(group.token, token -> token.pattern(text.language()))
            .map(statement::find)
            .orElse(List.of());
    boolean ordered = statement.keepsOrder(group.token);
    // Only a call has a line of its own. All else has the line of what ran before it.
    boolean linesTell = ordered || group.token.kind() == SourceToken.Kind.CALL;
    if (!assign(marks, spans, ordered) && linesTell && marks.size() == spans.size()) {
      Map<Integer, List<Span>> written = spans.stream().collect(groupingBy(Span::line));
      Map<Integer, List<Mark>> compiled = marks.stream().collect(groupingBy(Mark::line));
      if (written.keySet().equals(compiled.keySet())) {
        compiled.forEach(
            (line, some) -> assign(some, written.getOrDefault(line, List.of()), ordered));
      }
    }
  }

  /** Each constructor has its own copy of a field's initialiser, so each method counts alone. */
  private boolean assign(List<Mark> marks, List<Span> spans, boolean ordered) {
    Collection<List<Mark>> copies = marks.stream().collect(groupingBy(Mark::method)).values();
    boolean fits =
        (ordered || spans.size() == 1)
            && (copies.size() == 1
                || marks.stream().allMatch(mark -> mark.method.name().equals("<init>")))
            && copies.stream().allMatch(copy -> copy.size() == spans.size());
    if (fits) {
      for (List<Mark> copy : copies) {
        for (int i = 0; i < copy.size(); i++) {
          found.put(copy.get(i), spans.get(i));
        }
      }
    }
    return fits;
  }
}
