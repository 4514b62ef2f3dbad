package dev.moat.ipo.query;

import dev.moat.callgraph.MethodContext;
import dev.moat.program.Hierarchy;
import dev.moat.summaries.Summary;

/**
 * All that a solver run may know beyond its own linked body. Its result depends on nothing else.
 */
public interface Facts {
  <A> A ask(Query<A> query);

  /** The summary of a target that the body is linked to. Those are part of the cache key. */
  Summary callee(MethodContext context);

  /** Short for {@link IsSubtype}, which is asked far more often than any other query. */
  default Hierarchy.Fit fit(String exactClass, String type) {
    return ask(new IsSubtype(exactClass, type));
  }
}
