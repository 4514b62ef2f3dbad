package dev.moat.report;

import dev.moat.advice.Advice;
import dev.moat.advice.Advisor;
import dev.moat.advice.HotSpots;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a report says about changing the program.
 *
 * @param hotSpots null without a profile
 * @param inLoops null unless it was asked for
 */
public record Guidance(@Nullable HotSpots hotSpots, @Nullable List<Advice> inLoops) {
  public static final Guidance NONE = new Guidance(null, null);

  public static Guidance of(Moat moat, @Nullable AllocationProfile profile, boolean forLoops) {
    if (profile == null && !forLoops) {
      return NONE;
    }
    Advisor advisor = new Advisor(moat);
    return new Guidance(
        profile == null ? null : advisor.hotSpots(profile), forLoops ? advisor.inLoops() : null);
  }
}
