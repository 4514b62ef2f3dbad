package dev.moat.lsp.notes;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import dev.moat.api.Capture;
import dev.moat.api.ConditionalCapture;
import dev.moat.api.ConditionalScope;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.lsp.project.CompiledFile;
import dev.moat.lsp.text.Span;
import dev.moat.report.ConditionWords;
import dev.moat.report.Meaning;
import dev.moat.report.Places;
import dev.moat.report.SiteWords;
import dev.moat.report.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** The notes on what a method allocates and captures. */
record SiteNotes(Moat moat, CompiledFile file) {
  private static final int MAX_TYPES = 2;

  List<Note> of(MethodReport report) {
    MethodId method = report.summary().method();
    List<Note> notes = new ArrayList<>();
    for (SiteVerdict site : report.sites()) {
      file.span(method, site.position().offset())
          .ifPresent(
              span -> notes.add(new Note(span, label(site, span), page -> site(site, page))));
    }
    report.captures().stream()
        .collect(groupingBy(capture -> capture.position().offset(), TreeMap::new, toList()))
        .forEach(
            (offset, some) ->
                file.span(method, offset)
                    .map(span -> new Note(span, label(some), page -> captures(some, page)))
                    .ifPresent(notes::add));
    report.conditionalCaptures().stream()
        .collect(groupingBy(some -> some.capture().position().offset(), TreeMap::new, toList()))
        .forEach(
            (offset, some) ->
                file.span(method, offset)
                    .map(span -> conditional(span, some))
                    .ifPresent(notes::add));
    return notes;
  }

  private static Note conditional(Span span, List<ConditionalCapture> captures) {
    return new Note(
        span,
        "conditionally " + label(captures.stream().map(ConditionalCapture::capture).toList()),
        page -> {
          for (ConditionalCapture conditional : captures) {
            Capture capture = conditional.capture();
            page.paragraph(
                page.code(capture.type()) + " is made in " + page.place(capture.origin()) + ".");
          }
          page.conditions(
              ConditionWords.CAPTURED_IF,
              captures.stream().flatMap(some -> some.conditions().stream()).distinct().toList());
        });
  }

  /** At the end of a line, a hint must say what it is about. */
  private static String label(SiteVerdict site, Span span) {
    String subject =
        switch (site.kind()) {
          case OBJECT, ARRAY -> Places.brief(site.type());
          case LAMBDA, CONCAT -> site.kind().label();
        };
    String reason =
        site.scope() == Scope.FRAME
            ? site.strategy().label()
            : site.routes().stream().sorted().map(Route::label).collect(joining(", "));
    ConditionalScope conditional = site.conditional();
    return (span.exact() ? "" : subject + ": ")
        + site.scope().label()
        + " ("
        + reason
        + ")"
        + (conditional == null ? "" : ", conditionally " + conditional.scope().label())
        + (site.reachable() ? "" : ", unreachable");
  }

  private static String label(List<Capture> captures) {
    List<String> types =
        captures.stream().map(capture -> Places.brief(capture.type())).distinct().sorted().toList();
    return "captures " + Places.some(types, MAX_TYPES);
  }

  private void site(SiteVerdict site, HoverText page) {
    page.paragraph(
        page.strong(site.scope().label())
            + ": this "
            + site.kind().label()
            + " "
            + page.code(site.type())
            + " "
            + Meaning.of(site.scope())
            + ".");
    for (Term fact : SiteWords.facts(site)) {
      page.paragraph(fact.label() + ": " + fact.meaning() + ".");
    }
    if (!site.reachable()) {
      page.paragraph("It is " + ConditionWords.UNREACHABLE + ".");
    }
    ConditionalScope conditional = site.conditional();
    if (conditional != null) {
      page.conditions(ConditionWords.heading(conditional), conditional.conditions());
    }
    page.traces(moat.explain(site));
  }

  private static void captures(List<Capture> captures, HoverText page) {
    for (Capture capture : captures) {
      page.paragraph(
          page.strong("captured")
              + ": "
              + page.code(capture.type())
              + " is made in "
              + page.place(capture.origin())
              + " and stays in this frame.");
    }
  }
}
