package dev.moat.lsp.notes;

import dev.moat.advice.Advice;
import dev.moat.advice.Advisor;
import dev.moat.advice.HotSpots;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.MethodId;
import dev.moat.lsp.project.Build;
import dev.moat.report.Printable;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The advice on one build, worked out method by method as files are opened. Not thread-safe. */
public final class BuildAdvice {
  /** A line with less of the profile is not worth a mark. */
  private static final double MIN_SHARE = 0.005;

  private final Build build;
  private final Advisor advisor;
  private final @Nullable AllocationProfile profile;
  private final Map<MethodId, List<Tip>> tips = new HashMap<>();

  /** Advice, and its words. */
  record Tip(Advice advice, String message) {}

  /** With a profile the advice is for hot lines, and without for loops. */
  public BuildAdvice(Build build, @Nullable AllocationProfile profile) {
    this.build = build;
    this.advisor = new Advisor(build.moat());
    this.profile = profile;
  }

  public Build build() {
    return build;
  }

  boolean isProfiled() {
    return profile != null;
  }

  List<Tip> of(MethodId method) {
    return tips.computeIfAbsent(method, this::find);
  }

  private List<Tip> find(MethodId method) {
    if (profile == null) {
      return advisor.inLoops(method).stream().map(advice -> tip("", advice)).toList();
    }
    HotSpots spots = advisor.hotSpots(profile, method::equals);
    return spots.lines().stream()
        .filter(line -> line.share() >= MIN_SHARE)
        .flatMap(line -> line.advice().stream())
        .map(
            advice ->
                tip(
                    String.format(
                        Locale.ROOT,
                        "Up to %.1f%% of all bytes. ",
                        100.0 * advice.bytes() / spots.total()),
                    advice))
        .toList();
  }

  private static Tip tip(String stake, Advice advice) {
    return new Tip(advice, Printable.of(stake + advice.text() + " " + advice.safety()));
  }
}
