package dev.moat.lsp.notes;

import dev.moat.api.MethodReport;
import dev.moat.lsp.project.Build;
import dev.moat.lsp.project.CompiledFile;
import dev.moat.lsp.project.Outline;
import dev.moat.lsp.text.Alignment;
import dev.moat.lsp.text.Declaration;
import dev.moat.lsp.text.Span;
import dev.moat.report.Printable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.InlayHint;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.jsonrpc.CancelChecker;
import org.eclipse.lsp4j.jsonrpc.messages.Either;

/** Answers one request about one file. It analyses only the methods on the lines asked for. */
public final class FileAnswers {
  private final Build build;
  private final Buffer buffer;
  private final TextPositions places;
  private final CancelChecker cancel;

  /** The buffers are all that are open, by the identity of their files. */
  public FileAnswers(Build build, Buffer buffer, Map<Path, Buffer> buffers, CancelChecker cancel) {
    this.build = build;
    this.buffer = buffer;
    this.places = new TextPositions(build, buffers);
    this.cancel = cancel;
  }

  public List<InlayHint> hints(Range range) {
    return notes(line -> range.getStart().getLine() <= line && line <= range.getEnd().getLine())
        .stream()
        .filter(note -> !note.label().isEmpty())
        .map(this::hint)
        .distinct()
        .sorted(
            Comparator.comparing((InlayHint hint) -> hint.getPosition().getLine())
                .thenComparing(hint -> hint.getPosition().getCharacter()))
        .toList();
  }

  /** A note that has no column answers for all of its line that no other note does. */
  public Optional<Hover> hover(Position at, boolean markdown) {
    List<Note> notes = notes(line -> line == at.getLine());
    Optional<Span> under =
        notes.stream()
            .map(Note::span)
            .filter(span -> !span.exact() || span.touches(at.getLine(), at.getCharacter()))
            .min(
                Comparator.comparing((Span span) -> !span.exact())
                    .thenComparing(span -> span.end() - span.start()));
    HoverText page = new HoverText(markdown, places);
    notes.stream()
        .filter(note -> under.equals(Optional.of(note.span())))
        .forEach(note -> note.hover().accept(page));
    return under
        .map(span -> new Hover(page.content(), TextPositions.range(span)))
        .filter(hover -> !page.content().getValue().isEmpty());
  }

  private InlayHint hint(Note note) {
    Span span = note.span();
    boolean before = span.exact() && span.start() < span.end();
    int column = span.exact() ? span.start() : buffer.text().width(span.line());
    InlayHint hint =
        new InlayHint(
            new Position(span.line(), column), Either.forLeft(Printable.of(note.label())));
    hint.setPaddingLeft(!before);
    hint.setPaddingRight(before);
    return hint;
  }

  /** The notes on some lines of the buffer, with their spans in the buffer. */
  private List<Note> notes(IntPredicate lines) {
    Optional<CompiledFile> compiled = build.sources().compiled(buffer.file());
    Optional<Alignment> alignment = places.alignment(buffer.file());
    List<Note> notes = new ArrayList<>();
    if (compiled.isEmpty() || alignment.isEmpty()) {
      return notes;
    }
    for (Outline.Method method : compiled.get().methods()) {
      cancel.checkCanceled();
      if (compiled.get().extent(method).stream()
          .flatMap(span -> alignment.get().follow(span).stream())
          .anyMatch(span -> lines.test(span.line()))) {
        for (Note note : notes(compiled.get(), method)) {
          alignment
              .get()
              .follow(note.span())
              .filter(span -> lines.test(span.line()))
              .ifPresent(span -> notes.add(new Note(span, note.label(), note.hover())));
        }
      }
    }
    return notes;
  }

  private List<Note> notes(CompiledFile file, Outline.Method method) {
    MethodReport report = build.moat().analyze(method.id());
    Optional<Declaration> header = file.declaration(method);
    return Stream.concat(
            header.stream()
                .map(
                    found ->
                        new OwnershipNotes(build.moat(), report.summary(), file, method, found))
                .flatMap(ownership -> ownership.notes().stream()),
            new SiteNotes(build.moat(), file).of(report).stream())
        .toList();
  }
}
