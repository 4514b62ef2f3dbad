package dev.moat.ownership.findings;

import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.facts.Lifetimes;
import dev.moat.local.facts.MethodDetails;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One finding.
 *
 * @param at the instruction that it is about
 * @param remedies the instructions before which it could be put right
 */
public record OwnershipFinding(
    Kind kind, int at, String message, List<TraceStep> trace, List<Integer> remedies) {
  /** What was found. */
  public enum Kind {
    CROSSES_THREADS,
    USE_AFTER_MOVE,
    NOT_CLOSED,
    COPY_COULD_BE_VIEW,
    COPY_COULD_BE_MOVE
  }

  /**
   * All the findings of a method, in the order of its instructions.
   *
   * @param takers for methods that take ownership, the positions at which they do
   */
  public static List<OwnershipFinding> all(
      Engine engine,
      MethodDetails details,
      Lifetimes lifetimes,
      Map<MethodRef, Set<Integer>> takers) {
    List<OwnershipFinding> findings = new ArrayList<>(ThreadCrossings.in(engine, details));
    for (int at = 0; at < details.code().size(); at++) {
      if (details.point(at) != null) {
        findings.addAll(new UseAfterMove(engine, details, takers).at(at));
        findings.addAll(new UnclosedResources(engine, details, lifetimes).at(at));
        findings.addAll(new NeedlessCopies(details, lifetimes).at(at));
      }
    }
    return findings.stream()
        .distinct()
        .sorted(Comparator.comparingInt(OwnershipFinding::at))
        .toList();
  }
}
