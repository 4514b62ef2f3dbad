package dev.moat.report;

import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Position;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.report.AllocationProfile.Entry;
import dev.moat.report.AllocationProfile.Frame;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The sites of a report that allocated the most bytes in a run, with their verdicts. */
final class Ranking {
  private static final int MAX_SITES = 10;

  private final Map<MethodId, List<SiteVerdict>> sites = new LinkedHashMap<>();
  private final Map<SiteVerdict, Long> bytes = new HashMap<>();
  private final Set<SiteVerdict> stayed = new HashSet<>();
  private final long total;

  Ranking(Report report, AllocationProfile profile) {
    for (MethodReport method : report.methods()) {
      sites.put(method.summary().method(), method.sites());
    }
    for (Entry entry : profile.entries()) {
      // A lambda or a concatenation is allocated by the JDK, some frames below its site.
      entry.stack().stream()
          .filter(frame -> sites.containsKey(frame.method()))
          .findFirst()
          .flatMap(frame -> siteOf(frame, entry))
          .ifPresent(site -> add(site, entry));
    }
    total = profile.entries().stream().mapToLong(Entry::bytes).sum();
  }

  void write(UnaryOperator<String> explainCommand, Lines out) throws IOException {
    out.blank();
    if (bytes.isEmpty()) {
      out.line("The profile has no allocation at any of these sites");
      return;
    }
    out.line("%s in the profile", Lines.count(total, "byte"));
    long attributed = 0;
    for (Scope scope : Scope.values()) {
      long sum =
          bytes.keySet().stream()
              .filter(site -> site.scope() == scope)
              .mapToLong(this::bytesOf)
              .sum();
      out.line("  %5.1f%%  at %s sites", percent(sum), scope.label());
      attributed += sum;
    }
    if (attributed < total) {
      out.line("  %5.1f%%  outside these sites", percent(total - attributed));
    }
    List<SiteVerdict> ranked =
        sites.values().stream()
            .flatMap(List::stream)
            .filter(bytes::containsKey)
            .sorted(Comparator.comparingLong(this::bytesOf).reversed())
            .limit(MAX_SITES)
            .toList();
    out.blank();
    out.line("Most bytes");
    for (SiteVerdict site : ranked) {
      out.line(
          "  %5.1f%%  %s in %s: %s",
          percent(bytesOf(site)), site.type(), where(site.position()), verdict(site));
    }
    Optional<SiteVerdict> worst =
        ranked.stream().filter(site -> site.scope() != Scope.FRAME).findFirst();
    if (worst.isPresent()) {
      out.line("To see why: %s", explainCommand.apply(name(worst.get().position().method())));
    }
  }

  /** An agent that rewrites a method shifts its offsets, but keeps its lines. */
  private Optional<SiteVerdict> siteOf(Frame frame, Entry entry) {
    List<SiteVerdict> onLine =
        sites.getOrDefault(frame.method(), List.of()).stream()
            .filter(site -> frame.line() == null || frame.line().equals(site.position().line()))
            .toList();
    List<SiteVerdict> ofType =
        onLine.stream().filter(site -> site.type().equals(entry.type())).toList();
    if (ofType.size() == 1 && frame.line() != null && frame.equals(entry.stack().get(0))) {
      return Optional.of(ofType.get(0));
    }
    return onLine.stream().filter(site -> site.position().offset() == frame.offset()).findFirst();
  }

  private void add(SiteVerdict site, Entry entry) {
    bytes.merge(site, entry.bytes(), Long::sum);
    if (entry.stayed()) {
      stayed.add(site);
    }
  }

  private long bytesOf(SiteVerdict site) {
    return bytes.getOrDefault(site, 0L);
  }

  private double percent(long part) {
    return 100.0 * part / Math.max(1, total);
  }

  private String verdict(SiteVerdict site) {
    if (site.scope() == Scope.FRAME) {
      return site.scope().label();
    }
    return site.scope().label()
        + site.routes().stream().map(Route::label).collect(Collectors.joining(", ", " by ", ""))
        + (stayed.contains(site) ? "; never seen to escape" : "");
  }

  private static String where(Position position) {
    return name(position.method())
        + (position.line() == null ? " at offset " + position.offset() : ":" + position.line());
  }

  private static String name(MethodId method) {
    return method.className() + "#" + method.name();
  }
}
