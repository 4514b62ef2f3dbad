package dev.moat.local.facts;

import dev.moat.local.state.Fate;
import dev.moat.local.state.Thing;
import dev.moat.local.verdict.Placement;
import dev.moat.local.verdict.Turn;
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

/** Where objects are alive, where they can be freed, and where they leave. */
public final class Lifetimes {
  private final Details details;
  private final IntPredicate startsStatement;
  private final Map<Fate, BitSet> alive = new HashMap<>();

  /**
   * Sites that can be freed together.
   *
   * @param ends as for a single site
   */
  public record Region(List<Integer> sites, List<Integer> ends) {}

  /**
   * Where the objects of a site get out of the frame.
   *
   * @param points the instructions at which they may do so for the first time
   * @param avoidable whether some path from the site passes none of them
   */
  public record Exits(List<Integer> points, boolean avoidable) {}

  /** Only instructions that start a statement are named as ends, beside those that end the call. */
  public Lifetimes(Details details, IntPredicate startsStatement) {
    this.details = details;
    this.startsStatement = startsStatement;
    for (int at = 0; at < details.code().size(); at++) {
      for (Thing thing : details.moment(at) == null ? List.<Thing>of() : details.alive(at)) {
        alive.computeIfAbsent(thing.fate(), key -> new BitSet()).set(at);
      }
    }
  }

  /** The instructions before which some objects may be alive. Nobody may change the set. */
  public BitSet alive(Fate fate) {
    return alive.getOrDefault(fate, new BitSet());
  }

  /**
   * The first instructions before which all of some objects are dead, and the exits that they live
   * to see.
   */
  public List<Integer> ends(List<Fate> fates) {
    BitSet live = union(fates);
    BitSet from = (BitSet) live.clone();
    fates.forEach(fate -> from.set(fate.at()));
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

  public Exits exits(Fate fate) {
    IntPredicate leaves = at -> details.at(at).routes(fate) != 0;
    BitSet before =
        details.walk(
            fate.at(),
            at ->
                details.at(at).surelyLeaving.contains(fate)
                    ? details.at(at).handlers
                    : details.at(at).successors());
    before.set(fate.at());
    BitSet clear =
        details.walk(fate.at(), at -> leaves.test(at) ? Set.of() : details.at(at).next());
    BitSet points = new BitSet();
    before.stream().filter(leaves).forEach(points::set);
    // An object that is still alive when the next is made may leave on a later turn.
    boolean avoidable =
        clear.stream()
            .anyMatch(
                at ->
                    !leaves.test(at)
                        && (details.at(at).isExit() || (at == fate.at() && !alive(fate).get(at))));
    return new Exits(points.stream().boxed().toList(), avoidable);
  }

  /**
   * Groups the arena sites. Sites whose lifetimes overlap share a region, unless that would keep
   * the objects of one turn of a loop until a later one.
   */
  public List<Region> regions() {
    List<List<Fate>> groups = new ArrayList<>();
    List<Region> regions = new ArrayList<>();
    details
        .refinement()
        .sites()
        .forEach(
            (site, verdict) -> {
              Fate fate = details.fateOf(site);
              if (verdict.placement() == Placement.ARENA && fate != null) {
                join(fate, groups);
              } else if (verdict.placement() == Placement.ARENA) {
                regions.add(new Region(List.of(site), List.of()));
              }
            });
    groups.forEach(
        group ->
            regions.add(new Region(group.stream().map(Fate::at).sorted().toList(), ends(group))));
    regions.sort(Comparator.comparing(region -> region.sites().get(0)));
    return regions;
  }

  private void join(Fate fate, List<List<Fate>> groups) {
    List<Fate> merged = new ArrayList<>(List.of(fate));
    for (Iterator<List<Fate>> others = groups.iterator(); others.hasNext(); ) {
      List<Fate> other = others.next();
      if (union(other).intersects(union(merged))
          && freesEachTurn(Stream.concat(merged.stream(), other.stream()).toList())) {
        merged.addAll(other);
        others.remove();
      }
    }
    groups.add(merged);
  }

  private boolean freesEachTurn(List<Fate> group) {
    BitSet live = union(group);
    return group.stream()
        .filter(fate -> details.refinement().site(fate.at()).turn() == Turn.ITERATION)
        .noneMatch(
            fate ->
                live.get(fate.at())
                    && details
                        .walk(
                            fate.at(), at -> live.get(at) ? details.at(at).successors() : Set.of())
                        .get(fate.at()));
  }

  private BitSet union(List<Fate> fates) {
    BitSet union = new BitSet();
    fates.forEach(fate -> union.or(alive(fate)));
    return union;
  }
}
