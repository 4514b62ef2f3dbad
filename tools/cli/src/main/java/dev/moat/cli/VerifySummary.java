package dev.moat.cli;

import dev.moat.report.Printable;
import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What {@code moat verify} prints after the program's own output. */
final class VerifySummary {
  private static final int MAX_NOTES = 3;

  private VerifySummary() {}

  static void write(Profile profile, Writer out) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add("Claim       Tested     Checks");
    for (Profile.Tally tally : profile.tallies()) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%-9s %,8d %,10d",
              tally.claim().label(),
              tally.claims(),
              tally.checks()));
    }
    List<String> skipped =
        profile.skipped().stream().map(code -> code.name() + ": " + code.reason()).toList();
    section("Not watched", skipped, MAX_NOTES, lines);
    section("Suspected, not confirmed", profile.suspects(), MAX_NOTES, lines);
    section("Contradictions", profile.contradictions(), Integer.MAX_VALUE, lines);
    if (profile.contradictions().isEmpty()) {
      lines.add("No contradictions");
    }
    for (String line : lines) {
      out.write(Printable.of(line) + System.lineSeparator());
    }
    out.flush();
  }

  private static void section(String title, List<?> items, int limit, List<String> lines) {
    if (!items.isEmpty()) {
      lines.add(title + ": " + items.size() + (items.size() > limit ? " (--profile has all)" : ""));
      items.stream().limit(limit).forEach(item -> lines.add("  " + item));
    }
  }
}
