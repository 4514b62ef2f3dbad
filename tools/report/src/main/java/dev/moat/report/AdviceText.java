package dev.moat.report;

import dev.moat.advice.Advice;
import dev.moat.advice.Advisor;
import dev.moat.advice.HotSpot;
import dev.moat.advice.HotSpots;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.MethodId;
import dev.moat.api.Trace;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hot lines and their advice, as text. */
final class AdviceText {
  private static final int MAX_LINES = 10;

  private final Lines out;

  AdviceText(Lines out) {
    this.out = out;
  }

  /** Writes the advice on one method: for its hot lines, or without a profile for its loops. */
  void write(Advisor advisor, @Nullable AllocationProfile profile, MethodId method)
      throws IOException {
    if (profile == null) {
      inLoops(advisor.inLoops(method));
      return;
    }
    HotSpots spots = advisor.hotSpots(profile, method::equals);
    if (spots.lines().isEmpty()) {
      out.line("  the profile has no bytes in this method");
    }
    for (HotSpot line : spots.lines()) {
      hotSpot(line, spots);
    }
  }

  void summary(List<Advice> inLoops) throws IOException {
    out.blank();
    out.line("%s to try in loops", Lines.count(inLoops.size(), "change"));
    inLoops(inLoops);
  }

  void summary(HotSpots spots) throws IOException {
    out.line(
        "%s in the profile: %.1f%% at lines of the inputs, %.1f%% at lines with advice",
        size(spots.total()), percent(spots.charged(), spots), percent(spots.advised(), spots));
    for (HotSpot line : spots.lines().stream().limit(MAX_LINES).toList()) {
      out.blank();
      hotSpot(line, spots);
    }
    out.blank();
  }

  private void hotSpot(HotSpot line, HotSpots spots) throws IOException {
    String what = line.via() != null ? "in " + line.via() : Objects.toString(line.type(), "");
    out.line("  %5.1f%%  %s  %s", 100 * line.share(), Places.where(line.position()), what);
    for (Advice advice : line.advice()) {
      out.line("          %s: %s", advice.kind(), advice.text());
      out.line(
          "          Saves up to %s (%.1f%%). %s",
          size(advice.bytes()), percent(advice.bytes(), spots), advice.safety());
    }
    if (line.remark() != null) {
      out.line("          %s", line.remark());
    }
    Trace.Step escape = line.escape();
    if (escape != null) {
      out.line("          Escapes in %s: %s", Places.where(escape.position()), escape.text());
    }
  }

  private void inLoops(List<Advice> all) throws IOException {
    for (Advice advice : all) {
      out.line("  in a loop of %s", Places.where(advice.position()));
      out.line("    %s: %s", advice.kind(), advice.text());
      out.line("    %s", advice.safety());
    }
  }

  private static double percent(long bytes, HotSpots spots) {
    return 100.0 * bytes / Math.max(1, spots.total());
  }

  private static String size(long bytes) {
    return bytes < 1_000_000
        ? Lines.count(bytes, "byte")
        : String.format(Locale.ROOT, "%,.1f MB", bytes / 1e6);
  }
}
