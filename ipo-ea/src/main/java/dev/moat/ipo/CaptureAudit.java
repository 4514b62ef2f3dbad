package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.solve.CallRecord;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.flow.Step;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Confirms a <em>capture</em>: that every object which one instruction allocates during a call
 * stays in the caller's frame. A summary leaves out objects that escape inside the callee, so this
 * reads the {@link CallRecord}s of all that runs under the call.
 *
 * <pre>{@code
 * Point two() { keepOne(); return make(); }  // keepOne() keeps another result of make()
 * }</pre>
 */
final class CaptureAudit {
  /** A call under which more method contexts run than this yields no captures. */
  static final int MAX_CONTEXTS = 300;

  private final CallGraph callGraph;
  private final BottomUpPass summaries;

  /** The origins of which no object has been lost so far. */
  private final Set<Origin> candidates = new HashSet<>();

  private final Set<Visit> seen = new HashSet<>();
  private final Deque<Visit> applied = new ArrayDeque<>();
  private final Set<MethodContext> seenSkipped = new HashSet<>();
  private final Deque<MethodContext> skipped = new ArrayDeque<>();

  private final Set<MethodContext> surveyed = new HashSet<>();

  /** What is being read, and so is to blame if the audit fails. */
  private @Nullable MethodContext current;

  /** Why an audit failed, and the method at which it did. */
  record Refusal(Kind kind, MethodContext where) {
    enum Kind {
      LOST,
      BOUND,
      UNKNOWN_CODE
    }
  }

  private record Visit(MethodContext context, Tier tier) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Visit that && context.equals(that.context) && tier == that.tier;
    }

    @Override
    public int hashCode() {
      return context.hashCode() + tier.ordinal();
    }
  }

  private CaptureAudit(CallGraph callGraph, BottomUpPass summaries) {
    this.callGraph = callGraph;
    this.summaries = summaries;
  }

  /** The candidates of a call that really are captures. Adds the contexts that it read to a set. */
  static List<BottomUpVerdicts.Candidate> confirm(
      BottomUpVerdicts.Call call,
      CallGraph callGraph,
      BottomUpPass summaries,
      Set<MethodContext> consulted) {
    CaptureAudit audit = new CaptureAudit(callGraph, summaries);
    call.made().forEach(made -> audit.candidates.add(made.origin()));
    boolean complete = audit.read(call.callRecord(), Tier.FINAL) && audit.walk();
    for (Visit visit : audit.seen) {
      consulted.add(visit.context());
    }
    consulted.addAll(audit.surveyed);
    if (!complete) {
      return List.of();
    }
    return call.made().stream().filter(made -> audit.candidates.contains(made.origin())).toList();
  }

  /** Why one candidate of a call is no capture; null if it is one. */
  static @Nullable Refusal refusal(
      BottomUpVerdicts.Call call, Origin origin, CallGraph callGraph, BottomUpPass summaries) {
    CaptureAudit audit = new CaptureAudit(callGraph, summaries);
    audit.candidates.add(origin);
    boolean complete = audit.read(call.callRecord(), Tier.FINAL) && audit.walk();
    MethodContext where = audit.current == null ? MethodContext.of(origin.method()) : audit.current;
    if (audit.candidates.isEmpty()) {
      return new Refusal(Refusal.Kind.LOST, where);
    }
    boolean bounded = Math.max(audit.seen.size(), audit.surveyed.size()) > MAX_CONTEXTS;
    return complete
        ? null
        : new Refusal(bounded ? Refusal.Kind.BOUND : Refusal.Kind.UNKNOWN_CODE, where);
  }

  /** Skipped targets come last, because they may not have been solved yet. */
  private boolean walk() {
    while (!applied.isEmpty() || !skipped.isEmpty()) {
      if (seen.size() > MAX_CONTEXTS || candidates.isEmpty()) {
        return false;
      }
      if (!applied.isEmpty()) {
        Visit visit = applied.remove();
        current = visit.context();
        if (!read(summaries.solved(visit.context(), visit.tier()).callRecord(), visit.tier())) {
          return false;
        }
      } else if (!mayPass(skipped.element()) || !readSkipped(skipped.remove())) {
        return false;
      }
    }
    return true;
  }

  /**
   * The links alone often show that the audit must fail. That spares solving an error path that
   * leads to {@code String.format}, and through it to much of the JDK.
   */
  private boolean mayPass(MethodContext root) {
    Deque<MethodContext> pending = new ArrayDeque<>();
    if (surveyed.add(root)) {
      pending.add(root);
    }
    while (!pending.isEmpty()) {
      current = pending.remove();
      LinkedBody body = callGraph.body(current);
      if (body.flow().failure() != null || surveyed.size() > MAX_CONTEXTS) {
        return false;
      }
      for (int i = 0; i < body.links().size(); i++) {
        Link link = body.links().get(i);
        if (link instanceof Link.Escapes && body.flow().steps().get(i) instanceof Step.Call) {
          return false;
        }
        if (link instanceof Link.Direct direct && surveyed.add(direct.target())) {
          pending.add(direct.target());
        }
      }
    }
    return true;
  }

  /** Nobody applied this summary, so nobody followed its objects or resolved its pending calls. */
  private boolean readSkipped(MethodContext context) {
    current = context;
    Summary summary = summaries.solved(context, Tier.RESOLVED).summary();
    enqueue(context, Tier.RESOLVED);
    for (Summary.Node node : summary.nodes()) {
      lose(node.origins());
      if (node.kind() == Summary.Kind.FRESH && node.origins().isEmpty()) {
        return false;
      }
    }
    return summary.calls().isEmpty();
  }

  private boolean read(CallRecord callRecord, Tier tier) {
    if (callRecord.unknown()) {
      return false;
    }
    lose(callRecord.lost());
    for (MethodContext context : callRecord.callees()) {
      enqueue(context, tier.forCallees());
    }
    for (MethodContext context : callRecord.resolved()) {
      enqueue(context, tier.forResolved());
    }
    for (MethodContext context : callRecord.skipped()) {
      if (seenSkipped.add(context)) {
        skipped.add(context);
      }
    }
    return true;
  }

  private void lose(List<Origin> origins) {
    for (int i = 0; i < origins.size(); i++) {
      candidates.remove(origins.get(i));
    }
  }

  private void enqueue(MethodContext context, Tier tier) {
    Visit visit = new Visit(context, tier);
    if (seen.add(visit)) {
      applied.add(visit);
    }
  }
}
