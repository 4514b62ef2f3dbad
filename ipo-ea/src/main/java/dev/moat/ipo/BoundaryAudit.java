package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.VerdictExtraction;
import dev.moat.ipo.reuse.HashedSummary;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;

/**
 * Finds what runs under a call of one method, and which of the objects made there may outlive it.
 * Like {@link CaptureAudit} it reads call records, but it goes on where unknown code runs.
 */
public final class BoundaryAudit {
  private final CallGraph callGraph;
  private final BottomUpPass summaries;
  private final FlowTable flows;
  private final SortedSet<MethodRef> methods = new TreeSet<>();
  private final Set<Origin> lost = new HashSet<>();
  private final Set<Visit> seen = new HashSet<>();
  private final Deque<Visit> pending = new ArrayDeque<>();
  private boolean unknown;

  /**
   * A method context that runs. Unless a caller's graph follows what it returns or throws, all of
   * that counts as outliving the call.
   */
  private record Visit(MethodContext context, Tier tier, boolean followed) {}

  BoundaryAudit(LinkedBody boundary, CallGraph callGraph, BottomUpPass summaries, FlowTable flows) {
    this.callGraph = callGraph;
    this.summaries = summaries;
    this.flows = flows;
    methods.add(boundary.context().method());
    boolean followed = solve(boundary, at -> true);
    if (!followed) {
      loseOwn(boundary);
    }
    forEachTarget(
        boundary,
        (call, link) ->
            enqueue(link.target(), Tier.RESOLVED, followed && Tier.FINAL.applies(call, link)));
    while (!pending.isEmpty()) {
      visit(pending.remove());
    }
  }

  /** The methods that are known to run. */
  public SortedSet<MethodRef> methods() {
    return methods;
  }

  /** Whether code may run that is not among them, and could call any of them again. */
  public boolean runsUnknownCode() {
    return unknown;
  }

  /** Whether an object of a site may outlive the boundary call, on a path that is known. */
  public boolean loses(MethodRef method, int ordinal) {
    Flow flow = flows.code(method);
    return flow.failure() != null
        || flow.steps().stream()
            .anyMatch(
                step ->
                    step instanceof Step.Allocate made
                        && made.at() == ordinal
                        && lost.contains(Origin.of(method, made)));
  }

  /**
   * Solves a body in the FINAL tier, and records which objects made under some instructions escape.
   */
  private boolean solve(LinkedBody body, IntPredicate instructions) {
    VerdictExtraction.Leaks leaks =
        body.flow().failure() != null
            ? null
            : VerdictExtraction.leaks(body, summaries.facts(Tier.FINAL), instructions);
    unknown |= leaks == null || leaks.unknown();
    if (leaks != null) {
      lost.addAll(leaks.lost());
      leaks.resolved().forEach(context -> enqueue(context, Tier.RESOLVED, true));
    }
    return leaks != null;
  }

  private void visit(Visit visit) {
    LinkedBody body = callGraph.body(visit.context());
    HashedSummary result = summaries.hashed(visit.context(), visit.tier());
    Summary summary = result.solved().summary();
    boolean summarised = summary.unknown() == null;
    if (flows.isCode(body)) {
      methods.add(visit.context().method());
    }
    unknown |=
        result.solved().callRecord().unknown() || (!visit.followed() && !summary.calls().isEmpty());
    lost.addAll(result.solved().callRecord().lost());
    if (!visit.followed()) {
      summary.nodes().forEach(node -> lost.addAll(node.origins()));
    }
    if (!summarised) {
      loseOwn(body);
    }
    result.resolved().forEach(context -> enqueue(context, visit.tier().forResolved(), summarised));
    BitSet dropped = new BitSet();
    forEachTarget(
        body,
        (call, link) -> {
          if (link.needed()) {
            enqueue(link.target(), visit.tier().forCallees(), summarised);
          } else if (call.result() != Step.NONE && call.at() != Step.NOWHERE) {
            dropped.set(call.at());
          } else {
            enqueue(link.target(), Tier.RESOLVED, false);
          }
        });
    if (!dropped.isEmpty()) {
      // The summary ignores these results, since no caller can see them. The method's own graph has
      // them.
      boolean followed = solve(body, at -> at >= 0 && dropped.get(at));
      forEachTarget(
          body,
          (call, link) -> {
            if (call.at() >= 0 && dropped.get(call.at())) {
              enqueue(link.target(), Tier.RESOLVED, followed);
            }
          });
    }
  }

  private void loseOwn(LinkedBody body) {
    for (Step step : body.flow().steps()) {
      if (step instanceof Step.Allocate made) {
        lost.add(Origin.of(body.context().method(), made));
      }
    }
  }

  private static void forEachTarget(LinkedBody body, BiConsumer<Step.Call, Link.Direct> action) {
    for (int i = 0; i < body.links().size(); i++) {
      if (body.links().get(i) instanceof Link.Direct link) {
        action.accept((Step.Call) body.flow().steps().get(i), link);
      }
    }
  }

  private void enqueue(MethodContext context, Tier tier, boolean followed) {
    Visit visit = new Visit(context, tier, followed);
    if (seen.add(visit)) {
      pending.add(visit);
    }
  }
}
