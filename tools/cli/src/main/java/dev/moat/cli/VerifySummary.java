package dev.moat.cli;

import dev.moat.report.Printable;
import dev.moat.verifier.format.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What {@code moat verify} prints after the program's own output. */
final class VerifySummary {
  private static final int MAX_NOTES = 3;

  private VerifySummary() {}

  static String of(Profile profile) {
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
    return lines.stream().map(Printable::of).collect(Collectors.joining(System.lineSeparator()));
  }

  private static void section(String title, List<?> items, int limit, List<String> lines) {
    if (!items.isEmpty()) {
      lines.add(title + ": " + items.size() + (items.size() > limit ? " (--profile has all)" : ""));
      items.stream().limit(limit).forEach(item -> lines.add("  " + item));
    }
  }
}
