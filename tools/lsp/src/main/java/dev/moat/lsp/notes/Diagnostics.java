package dev.moat.lsp.notes;

import dev.moat.api.Arena;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Strategy;
import dev.moat.api.Trace;
import dev.moat.check.Violation;
import dev.moat.lsp.project.Build;
import dev.moat.lsp.project.CompiledFile;
import dev.moat.lsp.project.Outline;
import dev.moat.report.Places;
import dev.moat.report.Printable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DiagnosticRelatedInformation;
import org.eclipse.lsp4j.DiagnosticSeverity;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Range;

/** Collects the diagnostics of all files for one round of publishing. */
public final class Diagnostics {
  private final Map<Path, Buffer> buffers;
  private final Map<String, List<Diagnostic>> byUri = new TreeMap<>();

  /** The buffers are all that are open, by the identity of their files. */
  public Diagnostics(Map<Path, Buffer> buffers) {
    this.buffers = buffers;
  }

  public Map<String, List<Diagnostic>> byUri() {
    return byUri;
  }

  /** Such as {@code B.run (B.java:7): ...}, for a finding that has no file to be shown in. */
  public static String sentence(Violation violation) {
    return violation.kind() == Violation.Kind.UNREADABLE
        ? violation.message()
        : Places.where(violation.position()) + ": " + violation.message();
  }

  /** A finding whose line has changed still fails the build, so it moves to the top of its file. */
  public void addFindings(Build build, List<Violation> violations) {
    TextPositions places = new TextPositions(build, buffers);
    for (Violation violation : violations) {
      Optional<Path> file = build.sources().sourceOf(violation.position().method().className());
      if (file.isEmpty()) {
        continue;
      }
      Optional<Location> found = places.of(violation.position());
      Location location = found.orElseGet(() -> top(places.uri(file.get())));
      List<String> lines = new ArrayList<>();
      lines.add(
          found.isPresent() ? violation.message() : "In the last build, " + sentence(violation));
      violation.notes().forEach(note -> lines.add("note: " + note));
      add(
              location,
              violation.fails() ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
              violation.kind().label(),
              lines.stream().map(Printable::of).collect(Collectors.joining("\n")))
          .setRelatedInformation(
              violation.steps().stream().map(step -> related(step, places, location)).toList());
    }
  }

  /** Adds the arenas of the open files, or the reason why a file has no hints. */
  public void addArenas(Build build) {
    TextPositions places = new TextPositions(build, buffers);
    for (Buffer buffer : buffers.values()) {
      if (build.sources().isStale(buffer.file())) {
        add(
            top(buffer.uri()),
            DiagnosticSeverity.Information,
            "stale",
            "This file is newer than its classes. Build it to see verdicts.");
      }
      for (Outline.Method method :
          build.sources().compiled(buffer.file()).map(CompiledFile::methods).orElse(List.of())) {
        MethodReport report = build.moat().analyze(method.id());
        if (report.sites().stream().anyMatch(site -> site.strategy() == Strategy.ARENA)) {
          build.moat().refine(method.id()).arenas().forEach(arena -> add(arena, report, places));
        }
      }
    }
  }

  /** Adds what to change in the open files. Without a profile it is only a hint. */
  public void addAdvice(BuildAdvice advice) {
    TextPositions places = new TextPositions(advice.build(), buffers);
    DiagnosticSeverity severity =
        advice.isProfiled() ? DiagnosticSeverity.Information : DiagnosticSeverity.Hint;
    buffers.values().stream()
        .flatMap(buffer -> advice.build().sources().compiled(buffer.file()).stream())
        .flatMap(file -> file.methods().stream())
        .flatMap(method -> advice.of(method.id()).stream())
        .forEach(
            tip ->
                places
                    .of(tip.advice().position())
                    .ifPresent(at -> add(at, severity, tip.advice().kind(), tip.message())));
  }

  private void add(Arena<Integer> arena, MethodReport report, TextPositions places) {
    MethodId method = report.summary().method();
    List<DiagnosticRelatedInformation> related = new ArrayList<>();
    relate(method, arena.sites(), "allocated in the arena", places, related);
    if (related.size() < arena.sites().size() || related.isEmpty()) {
      return;
    }
    relate(method, arena.ends(), "the arena can be freed here", places, related);
    String types =
        report.sites().stream()
            .filter(site -> arena.sites().contains(site.position().offset()))
            .map(site -> Places.brief(site.type()))
            .distinct()
            .collect(Collectors.joining(", "));
    String message =
        "An arena could hold "
            + Printable.of(types)
            + ": the objects die with the frame, but their size or count is known only at run time.";
    add(related.get(0).getLocation(), DiagnosticSeverity.Information, "arena", message)
        .setRelatedInformation(related.stream().distinct().toList());
  }

  private Diagnostic add(Location at, DiagnosticSeverity severity, String code, String message) {
    Diagnostic diagnostic = new Diagnostic(at.getRange(), message, severity, "moat", code);
    byUri.computeIfAbsent(at.getUri(), uri -> new ArrayList<>()).add(diagnostic);
    return diagnostic;
  }

  private static void relate(
      MethodId method,
      List<Integer> offsets,
      String message,
      TextPositions places,
      List<DiagnosticRelatedInformation> related) {
    offsets.stream()
        .flatMap(offset -> places.of(method, offset).stream())
        .forEach(location -> related.add(new DiagnosticRelatedInformation(location, message)));
  }

  /** The protocol wants a location, so a step in a library points at the finding itself. */
  private static DiagnosticRelatedInformation related(
      Trace.Step step, TextPositions places, Location finding) {
    Optional<Location> location = places.of(step.position());
    String place =
        location.isPresent()
            ? Places.brief(step.position().method())
            : Places.where(step.position());
    return new DiagnosticRelatedInformation(
        location.orElse(finding), Printable.of(place + ": " + step.text()));
  }

  private static Location top(String uri) {
    return new Location(uri, new Range(TextPositions.point(0, 0), TextPositions.point(0, 0)));
  }
}
