package dev.moat.check.output;

import dev.moat.api.Position;
import dev.moat.api.Trace;
import dev.moat.check.CheckResult;
import dev.moat.check.Violation;
import dev.moat.report.Places;
import dev.moat.report.Printable;
import dev.moat.report.files.SourceFiles;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Words violations as a compiler would, so that editors and build logs link to their lines. */
public final class Messages {
  private static final int MAX_SOURCE_WIDTH = 160;

  private final SourceFiles sources;
  private final SourcePaths places;

  public Messages(SourceFiles sources) {
    this.sources = sources;
    this.places = new SourcePaths(sources);
  }

  /** The lines for one violation. They are safe for a terminal. */
  public List<String> of(Violation violation) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add(
        places.line(violation.position())
            + (violation.fails() ? ": error: " : ": warning: ")
            + violation.message()
            + " ["
            + violation.kind().label()
            + "]");
    source(violation.position()).ifPresent(text -> lines.add("    " + text));
    for (Trace.Step step : violation.steps()) {
      lines.add(
          "  "
              + places.line(step.position())
              + ": "
              + Places.brief(step.position().method())
              + ": "
              + step.text());
    }
    violation.notes().forEach(note -> lines.add("  note: " + note));
    for (Violation.Cause cause : violation.causes()) {
      lines.add("  cause: " + cause.text());
      lines.add("    " + cause.rule());
    }
    return lines.stream().map(Printable::of).toList();
  }

  /** The lines for what was excused and assumed. They are safe for a terminal too. */
  public List<String> caveats(CheckResult result) {
    return Stream.concat(
            result.excused().stream()
                .map(
                    excused -> places.line(excused.position()) + ": excused: " + excused.message()),
            result.assumptions().stream().map(assumption -> "assumed: " + assumption))
        .map(Printable::of)
        .toList();
  }

  /** Writes every violation, what was excused and assumed, and then the summary. */
  public void write(CheckResult result, Writer out) throws IOException {
    for (Violation violation : result.violations()) {
      for (String line : of(violation)) {
        out.write(line + System.lineSeparator());
      }
    }
    for (String line : caveats(result)) {
      out.write(line + System.lineSeparator());
    }
    out.write(result.summary() + System.lineSeparator());
    out.flush();
  }

  private Optional<String> source(Position position) throws IOException {
    Integer line = position.line();
    List<String> lines = sources.lines(position);
    if (line == null || line < 1 || line > lines.size()) {
      return Optional.empty();
    }
    String text = lines.get(line - 1).strip().replace('\t', ' ');
    return Optional.of(
        text.length() > MAX_SOURCE_WIDTH ? text.substring(0, MAX_SOURCE_WIDTH) + "..." : text);
  }
}
