package dev.moat.local.facts;

import dev.moat.local.state.AddressNeed;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.Placement;
import dev.moat.program.flow.ObjectEffect;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Finds what keeps the objects of a site that stays in the frame from becoming scalars. */
public final class AddressNeeds {
  /** A need, at an instruction of the analysed method. */
  public record Found(int at, AddressNeed need) {}

  private AddressNeeds() {}

  /** In the order of the code. Empty if the site is scalar, or escapes. */
  public static List<Found> of(MethodDetails details, int site) {
    Placement placement = details.refinement().site(site).placement();
    if (placement == Placement.SCALAR || placement == Placement.HEAP) {
      return List.of();
    }
    EscapeState escape = details.escapeOf(site);
    List<Found> found = new ArrayList<>();
    if (escape != null) {
      addOwn(details, escape, found);
      for (EscapeState holder : escape.holders()) {
        if (!holder.equals(escape) && !holder.isScalar()) {
          found.add(new Found(holder.at(), AddressNeed.of(AddressNeed.Kind.HOLDER)));
        }
      }
    }
    if (found.isEmpty()) {
      found.add(new Found(site, AddressNeed.of(AddressNeed.Kind.UNKNOWN)));
    }
    return found.stream().distinct().sorted(Comparator.comparingInt(Found::at)).toList();
  }

  private static void addOwn(MethodDetails details, EscapeState escape, List<Found> found) {
    if (escape.is(EscapeState.Trait.UNSIZED) || escape.is(EscapeState.Trait.OVERSIZED)) {
      found.add(new Found(escape.at(), AddressNeed.of(AddressNeed.Kind.SIZE)));
    }
    if (escape.is(EscapeState.Trait.CARRIED)) {
      found.add(new Found(escape.at(), AddressNeed.of(AddressNeed.Kind.LOOP)));
    }
    for (int at = 0; at < details.code().size(); at++) {
      ProgramPoint point = details.point(at);
      if (point == null) {
        continue;
      }
      for (AddressNeed need : point.addressed.getOrDefault(escape, Set.of())) {
        found.add(new Found(at, need));
      }
      int effects = point.effects(escape);
      if (ObjectEffect.IDENTITY.in(effects)
          && details.code().instruction(at).getOpcode() != Opcodes.MONITOREXIT) {
        found.add(
            new Found(
                at,
                AddressNeed.of(
                    ObjectEffect.LOCK.in(effects)
                        ? AddressNeed.Kind.MONITOR
                        : AddressNeed.Kind.IDENTITY)));
      }
    }
  }
}
