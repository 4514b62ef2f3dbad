package dev.moat.ipo.solve;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.program.flow.Step;
import java.util.ArrayList;
import java.util.List;

/**
 * How far a solver run follows virtual calls. A tier finds targets only among the summaries of the
 * tiers before it, so no cycle is ever discovered while solving.
 */
public enum Tier {
  /** Leaves every virtual call pending. */
  LINKED,
  /** Resolves each virtual call whose receiver does not come from a caller. */
  RESOLVED,
  /** Resolves the rest by type flow or the hierarchy, for a method's own verdicts alone. */
  FINAL;

  /** The tier of the summaries that it applies to linked targets. */
  public Tier forCallees() {
    return this == LINKED ? LINKED : RESOLVED;
  }

  /** The tier of the summaries that it applies to the targets it finds. */
  public Tier forResolved() {
    return this == FINAL ? RESOLVED : LINKED;
  }

  /** Whether a linked target's summary is applied. A method's own captures need every result. */
  public boolean applies(Step.Call call, Link.Direct link) {
    return link.needed() || (this == FINAL && call.result() != Step.NONE);
  }

  /** The linked targets whose summaries a run over a body applies. */
  public List<MethodContext> appliedBy(LinkedBody body) {
    List<MethodContext> targets = new ArrayList<>();
    for (int i = 0; i < body.links().size(); i++) {
      if (body.links().get(i) instanceof Link.Direct link
          && applies((Step.Call) body.flow().steps().get(i), link)) {
        targets.add(link.target());
      }
    }
    return targets;
  }
}
