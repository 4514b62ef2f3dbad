package dev.moat.lsp.project;

import dev.moat.api.MethodId;
import dev.moat.lsp.text.Anchors;
import dev.moat.lsp.text.Declaration;
import dev.moat.lsp.text.MethodHeaders;
import dev.moat.lsp.text.SourceText;
import dev.moat.lsp.text.Span;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** A source file as it was compiled, and the places of its methods and instructions in it. */
public final class CompiledFile {
  private final SourceText text;
  private final MethodHeaders declarations;
  private final Map<MethodId, Outline.Method> methods = new TreeMap<>();
  private final Map<Instruction, Span> columns = new HashMap<>();

  private record Instruction(MethodId method, int offset) {}

  CompiledFile(SourceText text, Collection<Outline> classes) {
    this.text = text;
    this.declarations = new MethodHeaders(text);
    classes.forEach(outline -> outline.methods().forEach(each -> methods.put(each.id(), each)));
    Anchors.find(text, methods.values().stream().flatMap(each -> each.marks().stream()).toList())
        .forEach((mark, span) -> columns.put(new Instruction(mark.method(), mark.offset()), span));
  }

  public SourceText text() {
    return text;
  }

  /** Sorted by class, name and descriptor. */
  public List<Outline.Method> methods() {
    return List.copyOf(methods.values());
  }

  public Optional<Declaration> declaration(Outline.Method method) {
    return declarations.find(method.written(), method.lineAt(0));
  }

  /** The lines that anything may be said about for a method. */
  public List<Span> extent(Outline.Method method) {
    IntStream header =
        declaration(method).stream()
            .flatMapToInt(found -> IntStream.rangeClosed(found.name().line(), found.end().line()));
    IntStream body =
        method.marks().stream()
            .flatMap(mark -> span(method.id(), mark.offset()).stream())
            .mapToInt(Span::line);
    IntStream numbered = method.lines().values().stream().mapToInt(Integer::intValue);
    return IntStream.concat(header, IntStream.concat(body, numbered))
        .filter(line -> line >= 0 && line < text.lineCount())
        .distinct()
        .mapToObj(text::wholeLine)
        .toList();
  }

  /** The place of an instruction; for an offset of -1, of its method. */
  public Optional<Span> span(MethodId id, int offset) {
    Outline.Method method = methods.get(id);
    if (method == null) {
      return Optional.empty();
    }
    Optional<Span> exact =
        offset < 0
            ? declaration(method).map(Declaration::name)
            : Optional.ofNullable(columns.get(new Instruction(id, offset)));
    int line = method.lineAt(offset);
    return exact.isPresent() || line < 0 || line >= text.lineCount()
        ? exact
        : Optional.of(text.wholeLine(line));
  }
}
