package dev.moat.local.facts;

import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.LoopLifetime;
import dev.moat.local.verdict.Placement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Where objects are alive, where they can be freed, and where they escape. */
public final class Lifetimes {
  private final MethodDetails details;
  private final IntPredicate startsStatement;
  private final Map<EscapeState, BitSet> alive = new HashMap<>();

  /**
   * Sites that can be freed together.
   *
   * @param ends where the objects of all of them are dead: see {@link Lifetimes#ends}
   */
  public record Region(List<Integer> sites, List<Integer> ends) {}

  /**
   * Where the objects of a site escape from the frame.
   *
   * @param points the instructions at which they may do so for the first time
   * @param avoidable whether some path from the site passes none of them
   */
  public record Exits(List<Integer> points, boolean avoidable) {}

  /** Only instructions that start a statement are named as ends, beside those that end the call. */
  public Lifetimes(MethodDetails details, IntPredicate startsStatement) {
    this.details = details;
    this.startsStatement = startsStatement;
    for (int at = 0; at < details.code().size(); at++) {
      for (AbstractObject object :
          details.point(at) == null ? List.<AbstractObject>of() : details.alive(at)) {
        alive.computeIfAbsent(object.escape(), key -> new BitSet()).set(at);
      }
    }
  }

  /** The instructions before which some objects may be alive. Nobody may change the set. */
  public BitSet alive(EscapeState escape) {
    return alive.getOrDefault(escape, new BitSet());
  }

  /**
   * Where a group of objects can be freed: the first instructions before which all are dead, and
   * the exits of the method at which one is still alive.
   */
  public List<Integer> ends(List<EscapeState> escapes) {
    BitSet live = union(escapes);
    BitSet from = (BitSet) live.clone();
    escapes.forEach(escape -> from.set(escape.at()));
    BitSet ends = new BitSet();
    from.stream()
        .forEach(
            start -> {
              if (details.at(start).isExit()) {
                ends.set(start);
              }
              details
                  .walk(
                      start,
                      at ->
                          at == start || !(live.get(at) || startsStatement.test(at))
                              ? details.at(at).successors()
                              : Set.of())
                  .stream()
                  .filter(
                      at -> !live.get(at) && (startsStatement.test(at) || details.at(at).isExit()))
                  .forEach(ends::set);
            });
    return ends.stream().boxed().toList();
  }

  public Exits exits(EscapeState escape) {
    IntPredicate leaves = at -> details.at(at).routes(escape) != 0;
    BitSet before =
        details.walk(
            escape.at(),
            at ->
                details.at(at).surelyLeaving.contains(escape)
                    ? details.at(at).handlers
                    : details.at(at).successors());
    before.set(escape.at());
    BitSet clear =
        details.walk(escape.at(), at -> leaves.test(at) ? Set.of() : details.at(at).next());
    BitSet points = new BitSet();
    before.stream().filter(leaves).forEach(points::set);
    // An object that is still alive when the next is made may escape in a later iteration.
    boolean avoidable =
        clear.stream()
            .anyMatch(
                at ->
                    !leaves.test(at)
                        && (details.at(at).isExit()
                            || (at == escape.at() && !alive(escape).get(at))));
    return new Exits(points.stream().boxed().toList(), avoidable);
  }

  /**
   * Groups the arena sites. Sites whose lifetimes overlap share a region, unless that would keep
   * the objects of one iteration of a loop until a later one.
   */
  public List<Region> regions() {
    List<List<EscapeState>> groups = new ArrayList<>();
    List<Region> regions = new ArrayList<>();
    details
        .refinement()
        .sites()
        .forEach(
            (site, verdict) -> {
              EscapeState escape = details.escapeOf(site);
              if (verdict.placement() == Placement.ARENA && escape != null) {
                join(escape, groups);
              } else if (verdict.placement() == Placement.ARENA) {
                regions.add(new Region(List.of(site), List.of()));
              }
            });
    groups.forEach(
        group ->
            regions.add(
                new Region(group.stream().map(EscapeState::at).sorted().toList(), ends(group))));
    regions.sort(Comparator.comparing(region -> region.sites().get(0)));
    return regions;
  }

  private void join(EscapeState escape, List<List<EscapeState>> groups) {
    List<EscapeState> merged = new ArrayList<>(List.of(escape));
    for (Iterator<List<EscapeState>> others = groups.iterator(); others.hasNext(); ) {
      List<EscapeState> other = others.next();
      if (union(other).intersects(union(merged))
          && freesEachIteration(Stream.concat(merged.stream(), other.stream()).toList())) {
        merged.addAll(other);
        others.remove();
      }
    }
    groups.add(merged);
  }

  private boolean freesEachIteration(List<EscapeState> group) {
    BitSet live = union(group);
    return group.stream()
        .filter(escape -> details.refinement().site(escape.at()).loop() == LoopLifetime.ITERATION)
        .noneMatch(
            escape ->
                live.get(escape.at())
                    && details
                        .walk(
                            escape.at(),
                            at -> live.get(at) ? details.at(at).successors() : Set.of())
                        .get(escape.at()));
  }

  private BitSet union(List<EscapeState> escapes) {
    BitSet union = new BitSet();
    escapes.forEach(escape -> union.or(alive(escape)));
    return union;
  }
}
