package dev.moat.cli;

import dev.moat.report.Printable;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** What {@code moat verify} prints after the program's own output. */
final class VerifySummary {
  private static final int MAX_NOTES = 3;

  private static final Set<Claim> SELDOM_MADE = Set.of(Claim.CONDITIONAL, Claim.UNREACHABLE);

  private VerifySummary() {}

  static String of(Profile profile) {
    List<String> lines = new ArrayList<>();
    lines.add("Claim       Tested     Checks");
    for (Profile.Tally tally : profile.tallies()) {
      if (tally.claims() == 0 && SELDOM_MADE.contains(tally.claim())) {
        continue;
      }
      lines.add(
          String.format(
              Locale.ROOT,
              "%-11s %,6d %,10d",
              tally.claim().label(),
              tally.claims(),
              tally.checks()));
    }
    conditions(profile.conditions(), lines);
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

  private static void conditions(List<Profile.ConditionCount> all, List<String> lines) {
    List<Profile.ConditionCount> broken = all.stream().filter(count -> count.broken() > 0).toList();
    if (!all.isEmpty()) {
      lines.add(
          String.format(
              Locale.ROOT,
              "Conditions: %,d of %,d always held; %,d of %,d objects were of a listed class",
              all.size() - broken.size(),
              all.size(),
              all.stream().mapToLong(Profile.ConditionCount::held).sum(),
              all.stream().mapToLong(count -> count.held() + count.broken()).sum()));
    }
    section("Broken conditions", broken, MAX_NOTES, lines);
  }

  private static void section(String title, List<?> items, int limit, List<String> lines) {
    if (!items.isEmpty()) {
      lines.add(title + ": " + items.size() + (items.size() > limit ? " (--profile has all)" : ""));
      items.stream().limit(limit).forEach(item -> lines.add("  " + item));
    }
  }
}
