package dev.moat.lsp.notes;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import dev.moat.lsp.project.Build;
import dev.moat.lsp.project.SourceIndex;
import dev.moat.lsp.text.Alignment;
import dev.moat.lsp.text.SourceText;
import dev.moat.lsp.text.Span;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Range;

/** Where the instructions of a build are in the texts that the user sees now. For one answer. */
final class TextPositions {
  private final Build build;
  private final Map<Path, Buffer> buffers;
  private final Map<Path, Optional<Alignment>> alignments = new HashMap<>();

  TextPositions(Build build, Map<Path, Buffer> buffers) {
    this.build = build;
    this.buffers = buffers;
  }

  static Range range(Span span) {
    return new Range(point(span.line(), span.start()), point(span.line(), span.end()));
  }

  static org.eclipse.lsp4j.Position point(int line, int column) {
    return new org.eclipse.lsp4j.Position(line, column);
  }

  /** An open file is called what the client calls it. */
  String uri(Path file) {
    Buffer buffer = buffers.get(SourceIndex.identity(file));
    return buffer != null ? buffer.uri() : file.toUri().toASCIIString();
  }

  Optional<Alignment> alignment(Path file) {
    return alignments.computeIfAbsent(file, this::align);
  }

  Optional<Location> of(Position position) {
    return of(position.method(), position.offset());
  }

  /** Empty if the source is not at hand, or that line of it has changed. */
  Optional<Location> of(MethodId method, int offset) {
    return build
        .sources()
        .sourceOf(method.className())
        .flatMap(
            file ->
                build
                    .sources()
                    .compiled(file)
                    .flatMap(compiled -> compiled.span(method, offset))
                    .flatMap(span -> alignment(file).flatMap(lines -> lines.follow(span)))
                    .map(span -> new Location(uri(file), range(span))));
  }

  private Optional<Alignment> align(Path file) {
    Buffer buffer = buffers.get(SourceIndex.identity(file));
    Optional<SourceText> now = buffer != null ? Optional.of(buffer.text()) : SourceText.read(file);
    return build
        .sources()
        .compiled(file)
        .flatMap(compiled -> now.map(text -> new Alignment(compiled.text(), text)));
  }
}
