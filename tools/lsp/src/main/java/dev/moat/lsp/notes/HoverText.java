package dev.moat.lsp.notes;

import dev.moat.api.Condition;
import dev.moat.api.Position;
import dev.moat.api.Trace;
import dev.moat.report.ConditionWords;
import dev.moat.report.Meaning;
import dev.moat.report.Places;
import dev.moat.report.Printable;
import java.util.List;
import java.util.Optional;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.MarkupContent;
import org.eclipse.lsp4j.MarkupKind;

/**
 * The text of a hover. All that comes from a class file or a source goes through {@link #code}, and
 * a code span is the one place where Markdown makes no HTML, link or emphasis of anything.
 */
final class HoverText {
  private final boolean markdown;
  private final TextPositions places;
  private final StringBuilder text = new StringBuilder();

  HoverText(boolean markdown, TextPositions places) {
    this.markdown = markdown;
    this.places = places;
  }

  MarkupContent content() {
    return new MarkupContent(
        markdown ? MarkupKind.MARKDOWN : MarkupKind.PLAINTEXT, text.toString().strip());
  }

  /** Adds Moat's own words, in which all else has been through {@link #code}. */
  void paragraph(String words) {
    text.append(words).append("\n\n");
  }

  String strong(String words) {
    return markdown ? "**" + words + "**" : words;
  }

  String code(String foreign) {
    String safe = Printable.of(foreign);
    // Renderers disagree on longer fences, so a backtick is written as Printable would write it.
    return markdown ? "`" + (safe.isEmpty() ? " " : safe.replace("`", "\\u0060")) + "`" : safe;
  }

  /** A method and a line, which is a link if the source is at hand. */
  String place(Position position) {
    Optional<Location> location = places.of(position);
    if (location.isEmpty()) {
      return code(Places.where(position));
    }
    int line = location.get().getRange().getStart().getLine() + 1;
    String target =
        location.get().getUri().replace("(", "%28").replace(")", "%29").replace(" ", "%20");
    return code(Places.brief(position.method()))
        + (markdown ? " [line " + line + "](" + target + "#L" + line + ")" : " line " + line);
  }

  void conditions(String heading, List<Condition> conditions) {
    paragraph("This is " + heading + ":");
    for (Condition condition : conditions) {
      text.append("- " + ConditionWords.of(condition, this::code) + "\n");
    }
    text.append('\n');
  }

  void traces(List<Trace> traces) {
    for (Trace trace : traces) {
      paragraph("By " + strong(trace.route().label()) + ", " + Meaning.of(trace.route()) + ":");
      int number = 1;
      for (Trace.Step step : trace.steps()) {
        text.append(number++ + ". " + place(step.position()) + ": " + code(step.text()) + "\n");
      }
      text.append('\n');
    }
  }
}
