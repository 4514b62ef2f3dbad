package dev.moat.report;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Position;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The sites of a report that allocated the most bytes in a run, with their verdicts. */
final class Ranking {
  private static final int MAX_SITES = 10;

  private final SiteBytes bytes;

  Ranking(Report report, AllocationProfile profile) {
    this.bytes = new SiteBytes(report, profile);
  }

  void write(UnaryOperator<String> explainCommand, Lines out) throws IOException {
    out.blank();
    List<SiteVerdict> all = bytes.ranked();
    long total = bytes.total();
    if (all.isEmpty()) {
      out.line("The profile has no allocation at any of these sites");
      return;
    }
    out.line("By allocation site");
    long attributed = 0;
    for (Scope scope : Scope.values()) {
      long sum = all.stream().filter(site -> site.scope() == scope).mapToLong(bytes::of).sum();
      out.line("  %5.1f%%  at %s sites", percent(sum), scope.label());
      attributed += sum;
    }
    if (attributed < total) {
      out.line("  %5.1f%%  in code outside the inputs", percent(total - attributed));
    }
    List<SiteVerdict> ranked = all.stream().limit(MAX_SITES).toList();
    out.blank();
    out.line("Most bytes");
    for (SiteVerdict site : ranked) {
      out.line(
          "  %5.1f%%  %s in %s: %s",
          percent(bytes.of(site)), site.type(), where(site.position()), verdict(site));
    }
    Optional<SiteVerdict> worst =
        ranked.stream().filter(site -> site.scope() != Scope.FRAME).findFirst();
    if (worst.isPresent()) {
      out.line(
          "To see why: %s", explainCommand.apply(MethodNames.of(worst.get().position().method())));
    }
  }

  private double percent(long part) {
    return 100.0 * part / Math.max(1, bytes.total());
  }

  private String verdict(SiteVerdict site) {
    return SiteWords.verdict(site.scope(), site.routes())
        + (site.scope() != Scope.FRAME && bytes.stayed(site) ? "; never seen to escape" : "");
  }

  private static String where(Position position) {
    return MethodNames.of(position.method())
        + (position.line() == null ? " at offset " + position.offset() : ":" + position.line());
  }
}
