package dev.moat.lsp.notes;

import static java.util.stream.Collectors.joining;

import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.Moat;
import dev.moat.api.Ownership;
import dev.moat.api.ParameterEscape;
import dev.moat.api.ResultOwnership;
import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.lsp.project.CompiledFile;
import dev.moat.lsp.project.Outline;
import dev.moat.lsp.text.Declaration;
import dev.moat.lsp.text.Declaration.Parameter;
import dev.moat.lsp.text.Span;
import dev.moat.report.Meaning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.objectweb.asm.Type;

/** The notes on the header of one method: who owns its parameters and its result. */
final class OwnershipNotes {

  private final Moat moat;
  private final FunctionEscapeSummary summary;
  private final Declaration header;
  private final Span headerLine;
  private final Map<String, Parameter> written = new HashMap<>();
  private final boolean linedUp;

  OwnershipNotes(
      Moat moat,
      FunctionEscapeSummary summary,
      CompiledFile file,
      Outline.Method method,
      Declaration header) {
    this.moat = moat;
    this.summary = summary;
    this.header = header;
    this.headerLine = file.text().wholeLine(header.end().line());
    Type[] types = Type.getArgumentTypes(method.id().descriptor());
    int first = method.hidden() + (header.extension() ? 1 : 0);
    int extra = types.length - first - header.parameters().size();
    this.linedUp =
        extra == 0
            || (extra == 1
                && types[types.length - 1]
                    .getInternalName()
                    .equals(LanguageRuntimes.KOTLIN_CONTINUATION));
    if (linedUp) {
      for (int i = 0; i < header.parameters().size(); i++) {
        written.put("p" + (first + i), header.parameters().get(i));
      }
      if (header.extension()) {
        written.put("p" + (first - 1), new Parameter("receiver", headerLine));
      }
    }
  }

  List<Note> notes() {
    List<Note> notes = new ArrayList<>();
    notes.add(new Note(header.name(), "", this::method));
    for (ParameterEscape param : summary.params()) {
      Parameter declared = written.get(param.name());
      Span span = declared == null ? headerLine : declared.span();
      Consumer<HoverText> hover =
          page -> {
            parameter(param, page);
            page.traces(moat.explain(summary.method(), param.name()));
          };
      // Nearly every method borrows its "this", so a hint for that would be noise.
      boolean shown =
          param.name().equals("this")
              ? param.ownership() == Ownership.OWNED
              : declared != null || !linedUp;
      if (shown) {
        String subject = span.exact() ? "" : name(param.name()) + ": ";
        notes.add(new Note(span, subject + param.ownership().label(), hover));
      }
    }
    ResultOwnership result = summary.result();
    if (result != null) {
      notes.add(new Note(header.end(), "\u2192 " + words(result), page -> result(result, page)));
    }
    return notes;
  }

  private String name(String parameter) {
    Parameter declared = written.get(parameter);
    return declared == null ? parameter : declared.name();
  }

  private String words(ResultOwnership result) {
    return result.kind().label()
        + (result.of().isEmpty()
            ? ""
            : result.of().stream().map(this::name).collect(joining(", ", " of ", "")));
  }

  private void method(HoverText page) {
    summary.params().forEach(param -> parameter(param, page));
    if (summary.result() != null) {
      result(summary.result(), page);
    }
  }

  private void parameter(ParameterEscape param, HoverText page) {
    page.paragraph(
        page.strong(param.ownership().label())
            + ": "
            + page.code(name(param.name()))
            + (param.routes().isEmpty() ? " is not kept" : " " + Meaning.of(param.scope()))
            + ". The scope of what it holds is "
            + param.contents().label()
            + ".");
  }

  private void result(ResultOwnership result, HoverText page) {
    String sources = result.of().stream().map(this::name).map(page::code).collect(joining(" or "));
    String meaning =
        switch (result.kind()) {
          case FRESH -> "is a new object that nothing else leads to, or null";
          case ALIAS -> "may be " + sources + " itself";
          case VIEW -> "may be an object that " + sources + " holds";
          case SHARED -> "may be an object that other code can reach";
        };
    page.paragraph(page.strong(result.kind().label()) + ": the result " + meaning + ".");
  }
}
