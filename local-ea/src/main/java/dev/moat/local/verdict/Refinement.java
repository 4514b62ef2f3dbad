package dev.moat.local.verdict;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import dev.moat.ipo.MethodVerdicts;
import dev.moat.local.state.EscapeState;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The verdicts of one method after both passes.
 *
 * @param sites by ordinal, one for every allocating instruction
 * @param calleeSites the sites of inlined callees whose loop lifetime is known; any other counts as
 *     carried
 * @param deep whether some verdict comes from {@code InliningBudget.DEEP}
 */
public record Refinement(
    SortedMap<Integer, Verdict> sites, List<CalleeSite> calleeSites, boolean deep) {
  public static final Refinement EMPTY =
      new Refinement(Collections.emptySortedMap(), List.of(), false);

  private static final List<LoopLifetime> LOOPS = List.of(LoopLifetime.values());
  private static final List<Placement> PLACEMENTS = List.of(Placement.values());

  /**
   * What holds for the objects of a site.
   *
   * @param passedToCall whether a call that remains after inlining receives them
   */
  public record Verdict(
      int routes, boolean passedToCall, LoopLifetime loop, int effects, Placement placement) {
    /** That of a site about which nothing is known. */
    public static final Verdict UNKNOWN =
        new Verdict(
            EscapeRoute.LIMIT.bit(), true, LoopLifetime.CARRIED, ObjectEffect.ALL, Placement.HEAP);

    /** The worse of two answers, in each respect. */
    public Verdict join(Verdict other) {
      return new Verdict(
          routes | other.routes,
          passedToCall || other.passedToCall,
          Comparators.max(loop, other.loop),
          effects | other.effects,
          Comparators.max(placement, other.placement));
    }
  }

  /** An allocating instruction of a callee, under the call at an ordinal. */
  public record CalleeSite(int at, EscapeState.Allocator allocator, LoopLifetime loop) {}

  public Verdict site(int ordinal) {
    return requireNonNull(sites.get(ordinal));
  }

  /** The loop lifetime of a capture's objects. */
  public LoopLifetime loopOf(MethodVerdicts.Capture capture) {
    for (CalleeSite candidate : calleeSites) {
      if (candidate.at() == capture.at()
          && candidate.allocator().ordinal() == capture.ordinal()
          && candidate.allocator().method().equals(capture.allocator())) {
        return candidate.loop();
      }
    }
    return LoopLifetime.CARRIED;
  }

  public void write(Encoder out) {
    out.number(sites.size());
    sites.forEach(
        (ordinal, site) -> {
          out.number(ordinal)
              .number(site.routes())
              .flag(site.passedToCall())
              .number(site.loop().ordinal());
          out.number(site.effects()).number(site.placement().ordinal());
        });
    out.list(
        calleeSites,
        one ->
            out.number(one.at())
                .method(one.allocator().method())
                .number(one.allocator().ordinal())
                .number(one.loop().ordinal()));
    out.flag(deep);
  }

  public static Refinement read(Decoder in) {
    SortedMap<Integer, Verdict> sites = new TreeMap<>();
    for (int count = in.integer(); count > 0; count--) {
      sites.put(
          in.integer(),
          new Verdict(
              in.integer(),
              in.flag(),
              LOOPS.get(in.integer()),
              in.integer(),
              PLACEMENTS.get(in.integer())));
    }
    return new Refinement(
        sites,
        in.list(
            () ->
                new CalleeSite(
                    in.integer(),
                    new EscapeState.Allocator(in.method(), in.integer()),
                    LOOPS.get(in.integer()))),
        in.flag());
  }
}
