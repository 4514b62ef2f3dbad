package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.program.codec.Digest;

/** What a solver run may know, and the hashes of the summaries among it. */
public interface Knowledge extends CodeFacts {
  Digest calleeHash(Unit unit);

  Digest settledHash(Unit unit);

  /**
   * A hash of what callers see of a unit: its code or model, and what the names in it resolve to.
   */
  Digest codeHash(Unit unit);
}
