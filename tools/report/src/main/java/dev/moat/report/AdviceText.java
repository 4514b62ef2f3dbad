package dev.moat.report;

import dev.moat.advice.Advice;
import dev.moat.advice.HotSpot;
import dev.moat.advice.HotSpots;
import dev.moat.api.Trace;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Hot lines and their advice, as text. */
final class AdviceText {
  private static final int MAX_LINES = 10;

  /** Advice that saves less of its line is left to JSON, unless it is the first. */
  private static final double MIN_PART = 0.1;

  private final Lines out;

  AdviceText(Lines out) {
    this.out = out;
  }

  void write(Guidance guidance) throws IOException {
    if (guidance.hotSpots() != null) {
      summary(guidance.hotSpots());
    }
    List<Advice> inLoops = guidance.inLoops();
    if (inLoops != null) {
      out.blank();
      out.line("%s to try in loops", Lines.count(inLoops.size(), "change"));
      inLoops(inLoops);
    }
  }

  private void summary(HotSpots spots) throws IOException {
    out.blank();
    out.line(
        "%s in the profile: %.1f%% at lines of the inputs, %.1f%% at lines with advice",
        size(spots.total()), percent(spots.charged(), spots), percent(spots.advised(), spots));
    for (HotSpot line : spots.lines().stream().limit(MAX_LINES).toList()) {
      out.blank();
      hotSpot(line, spots);
    }
  }

  void hotSpot(HotSpot line, HotSpots spots) throws IOException {
    String what = line.via() != null ? "in " + line.via() : Objects.toString(line.type(), "");
    out.line("  %5.1f%%  %s  %s", 100 * line.share(), Explanation.where(line.position()), what);
    for (Advice advice : line.advice()) {
      if (advice.equals(line.advice().get(0)) || advice.bytes() >= MIN_PART * line.bytes()) {
        out.line("          %s: %s", advice.kind(), advice.text());
        out.line(
            "          Saves up to %s (%.1f%%). %s",
            size(advice.bytes()), percent(advice.bytes(), spots), advice.safety());
      }
    }
    if (line.remark() != null) {
      out.line("          %s", line.remark());
    }
    Trace.Step escape = line.escape();
    if (escape != null) {
      out.line("          Escapes in %s: %s", Explanation.where(escape.position()), escape.text());
    }
  }

  void inLoops(List<Advice> all) throws IOException {
    for (Advice advice : all) {
      out.line("  in a loop of %s", Explanation.where(advice.position()));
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
