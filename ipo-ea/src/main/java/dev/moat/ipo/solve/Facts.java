package dev.moat.ipo.solve;

import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Summary;

/**
 * All that a solver run may know beyond its own linked body. Its result depends on nothing else.
 */
public interface Facts {
  Hierarchy.Fit fit(String exactClass, String type);

  /** Whether a type has no subtypes that matter to a call. */
  boolean isExact(String type);

  Targets onClass(String exactClass, MethodRef method);

  Targets onType(String type, MethodRef method);

  /** The summary of a target that the body is linked to. */
  Summary callee(Unit unit);

  /** The summary of a target that was found while solving. */
  Summary settled(Unit unit);
}
